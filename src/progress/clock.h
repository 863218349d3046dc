/* Turns a queue's raw timestamps into nanoseconds that never wrap, and places them on the CPU's
 * monotonic clock. A GPU's counter may be short, and may restart between submissions, so each
 * submission is checked against when the CPU submitted it and saw it finish. An epoch is a stretch
 * in which the counter ran steadily; times from two epochs cannot be compared.
 *
 * A clock is part of its queue's state. Only the holder of the device's collect lock may use it. */
#ifndef GPUNAMES_PROGRESS_CLOCK_H
#define GPUNAMES_PROGRESS_CLOCK_H

#include "progress/backend.h"

typedef struct QueueClock {
    uint64_t mask; /* of the counter's valid bits */
    double ns_per_tick;
    bool has_begun; /* The epoch has had a submission. */
    uint32_t epoch;
    uint64_t raw;                   /* the end of the latest submission, as the GPU wrote it */
    int64_t ticks;                  /* that end, counted from the start of the epoch */
    uint64_t submitted_ns, seen_ns; /* of the latest submission */
    /* The offset from the queue's clock to the monotonic one lies between these. */
    int64_t least_offset, most_offset;
    uint64_t asked_ns; /* when the driver was last asked to calibrate, or 0 */
    bool is_calibrated;
    bool calibrates_another_clock; /* The driver's reading contradicts the queue's timestamps. */
} QueueClock;

/* A submission's raw timestamps, and the monotonic times between which it must have run. */
typedef struct BatchStamps {
    uint64_t begin, end;
    uint64_t submitted_ns, seen_ns;
} BatchStamps;

static inline QueueClock queue_clock_make(uint32_t valid_bits, double ns_per_tick) {
    return (QueueClock){.mask = valid_bits >= 64 ? UINT64_MAX : ((uint64_t)1 << valid_bits) - 1,
                        .ns_per_tick = ns_per_tick};
}

/* Moves the clock on to the submission's end, and fills in all of `timing` but its count. Where the
 * timestamps cannot be right, the times say why and the clock stays as it is. `queue` is only
 * passed on to the backend's calibrate(). */
void queue_clock_add_batch(QueueClock *clock, const ProgressBackend *backend,
                           const QueueState *queue, const BatchStamps *stamps,
                           CaptureTiming *timing);
/* The time of a timestamp within the submission that was added last. For a timestamp outside it,
 * the result is CAPTURE_UNTIMED_DISCONTINUOUS. */
uint64_t queue_clock_time(const QueueClock *clock, const BatchStamps *stamps, uint64_t raw);

#endif
