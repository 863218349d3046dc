/* Divides the frames of a long run into buckets, each of which its longest frame stands for. So a
 * graph of them hides no slow frame. The caller frees the list. */
#ifndef GPUNAMES_ANALYSIS_FRAMES_FRAME_BUCKETS_H
#define GPUNAMES_ANALYSIS_FRAMES_FRAME_BUCKETS_H

#include "analysis/frames/frame_times.h"

typedef struct FrameBucket {
    size_t longest; /* It is a frame's index, or NOT_FOUND if none has a known time. */
    size_t slow_count;
} FrameBucket;

typedef struct FrameBuckets {
    size_t size; /* Each has so many frames, but for the last. */
    LIST_OF(FrameBucket) list;
} FrameBuckets;

/* `most` must not be 0. */
FrameBuckets frame_buckets_make(const FrameTimes *times, size_t most);

#endif
