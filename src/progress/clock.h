/* A queue's timestamps, as times that never wrap, with their offset to the CPU's clock. A counter
 * may restart between submissions, so each batch is held against when the CPU saw it. A clock
 * belongs to whoever holds the collect lock. */
#ifndef GPUNAMES_VULKAN_GPU_CLOCK_H
#define GPUNAMES_VULKAN_GPU_CLOCK_H

#include "vulkan/gpu/probes.h"

/* Set the first two, and leave the rest zero. */
typedef struct QueueClock {
    uint64_t mask; /* of the valid bits */
    double ns_per_tick;
    bool has_begun;
    uint32_t epoch;
    uint64_t raw;                   /* the end of the latest batch as the GPU wrote it */
    int64_t ticks;                  /* the same, counted from the start of the epoch */
    uint64_t submitted_ns, seen_ns; /* of the latest batch */
    /* The offset from the queue's clock to the monotonic one lies between these. */
    int64_t least_offset, most_offset;
    uint64_t asked_ns; /* when the driver was last asked to calibrate, or 0 */
    bool is_calibrated;
    bool calibrates_another_clock;
} QueueClock;

/* A batch's timestamps, and the monotonic times between which it ran. */
typedef struct BatchStamps {
    uint64_t begin, end;
    uint64_t submitted_ns, seen_ns;
} BatchStamps;

/* Moves the clock on to the batch's end, and fills in all of `timing` but its count. Where the
 * timestamps cannot be right, the times say why and the clock stays as it is. */
void queue_clock_add_batch(QueueClock *clock, const Probes *probes, const BatchStamps *stamps,
                           CaptureTiming *timing);
/* The time of a timestamp in the batch that was last added. One from outside it is untimed. */
uint64_t queue_clock_time(const QueueClock *clock, const BatchStamps *stamps, uint64_t raw);

#endif
