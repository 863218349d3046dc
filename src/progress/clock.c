#include "progress/clock.h"

#include <stdlib.h>

static const uint64_t calibration_interval_ns = 250000000;
/* An epoch's times start here and not at 0. That leaves room for a batch that ran before the
 * epoch's first, as may happen on a queue that threads share. */
static const int64_t first_time = (int64_t)1 << 44;

enum {
    EPOCHS = 1024,
    JITTER_NS = 1000000,
    /* Drivers round their timestamp period, so the two clocks may drift by one part in this. */
    DRIFT_PARTS = 50
};

/* The offset from the queue's clock to the monotonic one lies between these. */
typedef struct Bounds {
    int64_t least, most;
} Bounds;

static int64_t rounded(double number) {
    return (int64_t)(number < 0 ? number - 0.5 : number + 0.5);
}

static uint64_t time_of(const QueueClock *clock, int64_t ticks) {
    return ((uint64_t)clock->epoch << CAPTURE_TIME_EPOCH_SHIFT) +
           (uint64_t)(first_time + rounded((double)ticks * clock->ns_per_tick));
}

static int64_t tolerance(uint64_t elapsed_ns) {
    return JITTER_NS + (int64_t)(elapsed_ns / DRIFT_PARTS);
}

/* A batch begins after it is submitted, and ends before the CPU sees that it has finished. */
static Bounds bounds_of(const QueueClock *clock, const BatchStamps *stamps, int64_t begin) {
    int64_t end = begin + (int64_t)((stamps->end - stamps->begin) & clock->mask);
    return (Bounds){.least = (int64_t)(stamps->submitted_ns - time_of(clock, begin)),
                    .most = (int64_t)(stamps->seen_ns - time_of(clock, end))};
}

/* How far the bounds lie apart; not above 0 where they overlap. */
static int64_t gap_between(Bounds one, Bounds other) {
    return one.least > other.most ? one.least - other.most : other.least - one.most;
}

/* The ticks from the latest batch's end to this batch's begin. A short counter may have wrapped in
 * between, and the CPU's clock tells how often. */
static double ticks_to_begin(const QueueClock *clock, const BatchStamps *stamps) {
    uint64_t step = (stamps->begin - clock->raw) & clock->mask;
    if (step > clock->mask / 2)
        step |= ~clock->mask;
    double turn = (double)clock->mask + 1;
    uint64_t middle_ns = stamps->submitted_ns + (stamps->seen_ns - stamps->submitted_ns) / 2;
    uint64_t latest_ns = time_of(clock, clock->ticks) + (uint64_t)clock->least_offset;
    double length = (double)((stamps->end - stamps->begin) & clock->mask);
    double expected = (double)(int64_t)(middle_ns - latest_ns) / clock->ns_per_tick - length / 2;
    return (double)(int64_t)step +
           (double)rounded((expected - (double)(int64_t)step) / turn) * turn;
}

/* Finds the batch's begin in the current epoch. False if the counter has restarted or jumped. */
static bool continue_epoch(const QueueClock *clock, const BatchStamps *stamps, int64_t *begin) {
    double step = ticks_to_begin(clock, stamps);
    double begin_ns = ((double)clock->ticks + step) * clock->ns_per_tick;
    double limit_ns = (double)((uint64_t)1 << (CAPTURE_TIME_EPOCH_SHIFT - 1));
    bool may_overlap = stamps->submitted_ns < clock->seen_ns;
    if ((step < 0 && !may_overlap) || begin_ns < (double)-first_time / 2 || begin_ns > limit_ns)
        return false;
    *begin = clock->ticks + (int64_t)step;
    Bounds known = {.least = clock->least_offset, .most = clock->most_offset};
    return gap_between(bounds_of(clock, stamps, *begin), known) <=
           tolerance(stamps->seen_ns - clock->submitted_ns);
}

/* Each batch narrows what is known of the offset. If its bounds contradict the known ones, the two
 * clocks have drifted apart, and the batch's bounds replace them. */
static void narrow_offset(QueueClock *clock, Bounds batch) {
    if (!clock->has_begun || batch.least > clock->most_offset || batch.most < clock->least_offset) {
        clock->least_offset = batch.least;
        clock->most_offset = batch.most;
        clock->is_calibrated = false;
        clock->asked_ns = 0;
    }
    if (batch.least > clock->least_offset && batch.least <= batch.most)
        clock->least_offset = batch.least;
    if (batch.most < clock->most_offset)
        clock->most_offset = batch.most;
}

/* Reads the GPU's counter between two readings of the monotonic clock, so the driver need not know
 * any clock of the CPU. Some drivers read a counter with another origin than the one that commands
 * write. The batch's bounds reveal that, and the driver is then not asked again in this epoch. */
static void calibrate(QueueClock *clock, const ProgressBackend *backend, const QueueState *queue,
                      Bounds batch) {
    if (!backend->calibrate || clock->calibrates_another_clock ||
        (clock->asked_ns && clock->seen_ns - clock->asked_ns < calibration_interval_ns))
        return;
    clock->asked_ns = clock->seen_ns;
    uint64_t raw = 0;
    uint64_t before = os_monotonic_ns();
    if (!backend->calibrate(queue, &raw))
        return;
    uint64_t after = os_monotonic_ns();
    uint64_t since_end = (raw - clock->raw) & clock->mask;
    uint64_t elapsed_ns = after - clock->submitted_ns;
    if ((double)since_end * clock->ns_per_tick >
        (double)(elapsed_ns + (uint64_t)tolerance(elapsed_ns))) {
        clock->calibrates_another_clock = true;
        return;
    }
    uint64_t time = time_of(clock, clock->ticks + (int64_t)since_end);
    Bounds given = {.least = (int64_t)(before - time), .most = (int64_t)(after - time)};
    clock->calibrates_another_clock = gap_between(given, batch) > tolerance(elapsed_ns);
    if (gap_between(given, batch) > 0)
        return;
    clock->least_offset = given.least > batch.least ? given.least : batch.least;
    clock->most_offset = given.most;
    clock->is_calibrated = true;
}

/* Returns TIMED, or the reason why the timestamps cannot be used. */
static uint8_t judge_stamps(const QueueClock *clock, const BatchStamps *stamps) {
    uint64_t elapsed_ns = stamps->seen_ns - stamps->submitted_ns;
    /* Nothing was written: a driver may signal the fence of work that it has given up. */
    if (!stamps->begin && !stamps->end)
        return CAPTURE_UNTIMED_NO_RESULT;
    if ((double)elapsed_ns > (double)clock->mask * clock->ns_per_tick * 0.98)
        return CAPTURE_UNTIMED_WRAPPED;
    double length_ns = (double)((stamps->end - stamps->begin) & clock->mask) * clock->ns_per_tick;
    return length_ns > (double)(elapsed_ns + (uint64_t)tolerance(elapsed_ns))
               ? CAPTURE_UNTIMED_DISCONTINUOUS
               : TIMED;
}

void queue_clock_add_batch(QueueClock *clock, const ProgressBackend *backend,
                           const QueueState *queue, const BatchStamps *stamps,
                           CaptureTiming *timing) {
    uint8_t untimed = judge_stamps(clock, stamps);
    timing->begin = timing->end = untimed;
    if (untimed != TIMED)
        return;
    int64_t begin = 0;
    if (clock->has_begun && !continue_epoch(clock, stamps, &begin)) {
        *clock = (QueueClock){.mask = clock->mask,
                              .ns_per_tick = clock->ns_per_tick,
                              .epoch = (clock->epoch + 1) % EPOCHS};
        begin = 0;
    }
    Bounds batch = bounds_of(clock, stamps, begin);
    narrow_offset(clock, batch);
    clock->has_begun = true;
    clock->raw = stamps->end;
    clock->ticks = begin + (int64_t)((stamps->end - stamps->begin) & clock->mask);
    clock->submitted_ns = stamps->submitted_ns;
    clock->seen_ns = stamps->seen_ns;
    calibrate(clock, backend, queue, batch);
    timing->begin = time_of(clock, begin);
    timing->end = time_of(clock, clock->ticks);
    timing->offset_ns = clock->least_offset - (int64_t)capture_header->start.monotonic_ns;
    timing->error_ns = (uint64_t)llabs(clock->most_offset - clock->least_offset);
    timing->is_calibrated = clock->is_calibrated;
}

uint64_t queue_clock_time(const QueueClock *clock, const BatchStamps *stamps, uint64_t raw) {
    uint64_t before_end = (stamps->end - raw) & clock->mask;
    return before_end > ((stamps->end - stamps->begin) & clock->mask)
               ? CAPTURE_UNTIMED_DISCONTINUOUS
               : time_of(clock, clock->ticks - (int64_t)before_end);
}
