#include "analysis/frames/frame_buckets.h"

FrameBuckets frame_buckets_make(const FrameTimes *times, size_t most) {
    FrameBuckets buckets = {.size = times->count ? (times->count - 1) / most + 1 : 1};
    for (size_t first = 0; first < times->count; first += buckets.size) {
        size_t longest = NOT_FOUND;
        /* The program's start would hide the slow frames that follow it. */
        size_t i = first + (buckets.size > 1 && !times->process->presents.items[first].frame);
        for (; i < first + buckets.size && i < times->count; i++)
            if ((longest == NOT_FOUND || times->durations[i] > times->durations[longest]) &&
                frame_times_at(times, i).is_known)
                longest = i;
        *LIST_PUSH(buckets.list) = (FrameBucket){.longest = longest};
    }
    for (size_t i = 0; i < times->slow.count; i++)
        if (times->slow.items[i] / buckets.size < buckets.list.count)
            buckets.list.items[times->slow.items[i] / buckets.size].slow_count++;
    return buckets;
}
