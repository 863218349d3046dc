/* Passes once over the blocks of a queue's event. It counts the labels or adds their times, and
 * packs them for history: a label whose path has its text becomes a word, and words that have come
 * before become a reference to a pinned run. */
#ifndef GPUNAMES_TRACK_LABELS_TALLY_H
#define GPUNAMES_TRACK_LABELS_TALLY_H

#include "track/labels/store.h"

/* In a submission's blocks in memory, this holds the address of a Text that has more of them. It
 * saves copying a command buffer's labels. */
#define LABEL_BLOCK_ELSEWHERE ((CaptureBlockKind)47)

/* Each returns the blocks to write, which last until the store is next used. */
const Text *labels_count_submission(LabelStore *store, const CaptureQueueEvent *event,
                                    const Text *blocks);
/* `times` are those of a timing record. */
const Text *labels_time_submission(LabelStore *store, const CaptureQueueEvent *event,
                                   const Text *blocks, const CaptureTiming *timing,
                                   const uint64_t *times);

/* The last block is the queue label. Such a record is written as it is. */
void labels_count_queue_label(LabelStore *store, const CaptureQueueEvent *event,
                              const Text *blocks);

#endif
