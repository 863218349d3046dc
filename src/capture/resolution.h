/* Arithmetic on the intervals of a summary's group, for its writer and its readers. A damaged
 * capture may have any resolution, so shifts are kept in range. */
#ifndef GPUNAMES_CAPTURE_RESOLUTION_H
#define GPUNAMES_CAPTURE_RESOLUTION_H

#include "capture/format.h"

#include <stdbool.h>

static inline bool resolution_is_exact(CaptureResolution resolution) {
    return !resolution.time_shift && !resolution.frame_level;
}

/* The length of an interval in frame 0. */
static inline uint64_t resolution_ticks(CaptureResolution resolution) {
    return (uint64_t)1 << resolution.time_shift % 64;
}

/* The length of a later interval, or 0 if later moments are exact. */
static inline uint64_t resolution_frames(CaptureResolution resolution) {
    return resolution.frame_level ? (uint64_t)1 << (resolution.frame_level - 1) % 64 : 0;
}

/* Numbers the intervals in order of time, in 63 bits. Those of frame 0 come first. */
static inline uint64_t resolution_interval(CaptureResolution resolution, uint64_t ticks,
                                           uint32_t frame) {
    const uint64_t after_frame_0 = (uint64_t)1 << 62;
    if (!frame)
        return ticks >> resolution.time_shift % 64;
    return after_frame_0 |
           (resolution.frame_level ? (uint64_t)frame >> (resolution.frame_level - 1) % 64 : ticks);
}

#endif
