/* How long each frame of a process took, and which were slow. It reads only the ends of frames. The
 * caller owns the result, which points at the process. */
#ifndef GPUNAMES_ANALYSIS_FRAMES_FRAME_TIMES_H
#define GPUNAMES_ANALYSIS_FRAMES_FRAME_TIMES_H

#include "model/process.h"

/* A frame is slow if it takes half as long again as the frames around it, and this much longer. */
#define SLOW_FRAME_LEAST_EXCESS_NS 8000000

/* Frame 0 is the program's start. It is never slow, and is left out of these. */
typedef struct FrameStatistics {
    uint64_t count; /* If it is 0, so are the others. */
    uint64_t mean_ns, median_ns, p95_ns, p99_ns, worst_ns;
} FrameStatistics;

/* A frame's "index" is that of its end among the process's `presents`. */
typedef LIST_OF(size_t) FrameIndexes;

typedef struct FrameTimes {
    Process *process;
    size_t count;
    FrameStatistics statistics;
    FrameIndexes slow; /* The longest comes first. */
    uint64_t *durations, *usual;
} FrameTimes;

typedef struct Frame {
    uint32_t number;
    uint32_t thread; /* The one that ended it. */
    bool is_known;   /* If its start has been dropped, the rest is 0. */
    bool is_slow;
    uint64_t start_ns, duration_ns;
    uint64_t usual_ns; /* The median of the frames around it; 0 for frame 0. */
} Frame;

void frame_times_make(FrameTimes *times, Process *process);
void frame_times_free(FrameTimes *times);

Frame frame_times_at(const FrameTimes *times, size_t index);
/* Returns NOT_FOUND for a frame whose end the capture does not have. */
size_t frame_times_find(const FrameTimes *times, uint64_t number);
/* The index of the frame that a moment lies in; `count` if that is the last, unfinished one. */
size_t frame_times_index_of(const FrameTimes *times, CaptureMoment moment);

static inline uint64_t excess_over(uint64_t ns, uint64_t usual_ns) {
    return ns > usual_ns ? ns - usual_ns : 0;
}

/* Returns the value at the percentile, by nearest rank, or 0 for none. It reorders the values. */
uint64_t percentile_of(uint64_t *values, size_t count, unsigned percent);

#endif
