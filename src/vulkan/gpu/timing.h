/* From a finished flight's timestamps to a record, on a clock in common with the CPU's. */
#ifndef GPUNAMES_VULKAN_GPU_TIMING_H
#define GPUNAMES_VULKAN_GPU_TIMING_H

#include "capture/format.h"

#include <stdbool.h>

/* Zero is a queue that has had no flight. */
typedef struct QueueClock {
    bool has_begun;
    uint64_t raw;   /* the latest timestamp as the GPU wrote it */
    uint64_t ticks; /* the same, counted from the first and never wrapping */
    /* The offset from the queue's clock to the monotonic one lies between these. */
    int64_t least_offset, most_offset;
    uint64_t calibrated_ns; /* when the driver last gave it, or 0 */
    /* When the command labels that are open on the queue began. */
    uint64_t begins[CAPTURE_MAX_LABEL_DEPTH];
    uint32_t depth;
} QueueClock;

struct Runway;
struct Flight;

/* For each of a runway's flights in order, once it has finished. */
void timing_record(struct Runway *runway, const struct Flight *flight);

#endif
