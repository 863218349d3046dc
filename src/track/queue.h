/* What is submitted to a queue, and the labels that are open on it. Threads may share a queue: its
 * events are then numbered in the order in which they were recorded. */
#ifndef GPUNAMES_TRACK_QUEUE_H
#define GPUNAMES_TRACK_QUEUE_H

#include "track/frames/frame_labels.h"
#include "track/labels.h"
#include "track/objects.h"

/* Set `id`, and leave the rest zero. */
typedef struct TrackedQueue {
    uint64_t id;
    /* Held while an event is recorded, and guards all that follows. Objects may be looked up under
     * it, so it comes before the index's locks. */
    OsLock event_lock;
    /* Held as well while `queue_labels` changes. It is for readers, who may hold any other lock. */
    OsLock lock;
    LabelList queue_labels;
    LabelList command_labels; /* those that submitted command buffers have left open */
    /* The submission under way, or else the last one. */
    CaptureQueueEvent event;
    Text blocks;
    FrameEndList frame_ends; /* Its labels end these frames. */
    /* It is set by the first event, and has a lock of its own that comes after `event_lock`. */
    struct LabelStore *store;
} TrackedQueue;

void tracked_queue_free(TrackedQueue *queue);

/* `label` is NULL for an end. Returns false, and records nothing, if there is none to end. */
bool tracked_queue_label(TrackedQueue *queue, CaptureBlockKind kind, const Label *label);

/* One batch: begin, add its waits, its command buffers and its signals, and end. Other threads wait
 * from begin to end, so call neither a driver nor the program between them. Only there may `event`
 * and `blocks` be used. */
void submission_begin(TrackedQueue *queue);
void submission_add_sync(TrackedQueue *queue, CaptureBlockKind kind, CaptureSync sync);
/* False if the labels end a region that is not open. Unless the event is immediate, they must stay
 * as they are until the submission ends. */
bool submission_add_commands(TrackedQueue *queue, uint64_t id, const LabelList *labels);
void submission_end(TrackedQueue *queue);

/* Writes the timing record of a submission, given a copy of its blocks, and adds its times to those
 * of the labels. `content` is the record up to the blocks: the CaptureTiming, its times and the
 * event. Any thread may call it, for one queue's submissions in their order. */
void submission_write_timing(const void *content, const Text *blocks);

#endif
