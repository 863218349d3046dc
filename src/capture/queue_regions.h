/* The GPU time of a queue label's region, which lasts from the begin of the first submission in it
 * to the end of the last. The recorder and the analysis must agree on it, so both use this. */
#ifndef GPUNAMES_CAPTURE_QUEUE_REGIONS_H
#define GPUNAMES_CAPTURE_QUEUE_REGIONS_H

#include "capture/format_labels.h"

typedef struct QueueRegion {
    bool is_begun, has_work;
    uint64_t begin, end;
} QueueRegion;

static inline bool time_is_before(uint64_t one, uint64_t other) {
    uint64_t ns;
    CaptureUntimed reason;
    return time_between(one, other, &ns, &reason);
}

/* Adds a submission to the open regions. Where threads share a queue, batches may run in another
 * order than they were recorded in. */
static inline void queue_regions_add_work(QueueRegion *open, size_t depth, uint64_t begin,
                                          uint64_t end) {
    for (size_t i = 0; i < depth && begin != CAPTURE_UNTIMED_EMPTY; i++) {
        if (!open[i].has_work || time_is_before(begin, open[i].begin))
            open[i].begin = begin;
        if (!open[i].has_work || !time_is_before(end, open[i].end))
            open[i].end = end;
        open[i].has_work = true;
    }
}

/* A region with no work in it takes no time. */
static inline QueueRegion queue_region_begun(void) {
    return (QueueRegion){
        .is_begun = true, .begin = CAPTURE_UNTIMED_END, .end = CAPTURE_UNTIMED_END};
}

#endif
