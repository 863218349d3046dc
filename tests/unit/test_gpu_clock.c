/* A queue's clock, fed with the timestamps of counters that wrap, restart and disagree. */
#include "progress/clock.h"

#include "unit.h"

static const uint64_t ms = 1000000;

/* What the driver's counter reads ahead of the monotonic clock, or 0 if it cannot calibrate. */
static uint64_t calibration_lead;
static int calibrations;

static bool calibrate(const QueueState *queue, uint64_t *ticks) {
    calibrations++;
    *ticks = os_monotonic_ns() + calibration_lead;
    return calibration_lead != 0;
}

static int reset_driver(void **state) {
    calibration_lead = 0;
    calibrations = 0;
    return 0;
}

static CaptureTiming add(QueueClock *clock, BatchStamps stamps) {
    static const ProgressBackend backend = {.calibrate = calibrate};
    CaptureTiming timing = {0};
    queue_clock_add_batch(clock, &backend, NULL, &stamps, &timing);
    return timing;
}

/* A batch that runs for 2 ms from `at_ns`, when the counter reads `ticks`. The CPU submits it 1 ms
 * before it begins, and sees it 1 ms after it ends. */
static BatchStamps batch(const QueueClock *clock, uint64_t at_ns, uint64_t ticks) {
    uint64_t length = (uint64_t)((double)(2 * ms) / clock->ns_per_tick);
    return (BatchStamps){.begin = ticks & clock->mask,
                         .end = (ticks + length) & clock->mask,
                         .submitted_ns = at_ns - ms,
                         .seen_ns = at_ns + 3 * ms};
}

static uint64_t epoch_of(uint64_t time) {
    return time >> CAPTURE_TIME_EPOCH_SHIFT;
}

static void ticks_become_nanoseconds(void **state) {
    QueueClock clock = queue_clock_make(64, 40);
    BatchStamps stamps = batch(&clock, 100 * ms, 5000);
    CaptureTiming timing = add(&clock, stamps);
    assert_int_equal(timing.end - timing.begin, 2 * ms);
    assert_int_equal(queue_clock_time(&clock, &stamps, 5010) - timing.begin, 400);
    assert_int_equal(queue_clock_time(&clock, &stamps, 4999), CAPTURE_UNTIMED_DISCONTINUOUS);
    assert_int_equal(queue_clock_time(&clock, &stamps, stamps.end + 1),
                     CAPTURE_UNTIMED_DISCONTINUOUS);
    assert_false(timing.is_calibrated);
    assert_int_equal(timing.error_ns, 2 * ms);
}

static void a_counter_may_wrap_inside_a_batch(void **state) {
    QueueClock clock = queue_clock_make(36, 1);
    BatchStamps stamps = batch(&clock, 100 * ms, clock.mask - 99);
    assert_true(stamps.end < stamps.begin);
    CaptureTiming timing = add(&clock, stamps);
    assert_int_equal(timing.end - timing.begin, 2 * ms);
    assert_int_equal(queue_clock_time(&clock, &stamps, 50) - timing.begin, 150);
}

/* This counter goes round in 67 ms. */
static void a_counter_may_wrap_many_times_between_batches(void **state) {
    QueueClock clock = queue_clock_make(26, 1);
    CaptureTiming first = add(&clock, batch(&clock, 100 * ms, 777));
    for (uint64_t later = 10 * ms; later < 20000 * ms; later *= 3) {
        CaptureTiming timing = add(&clock, batch(&clock, 100 * ms + later, 777 + later));
        assert_int_equal(timing.begin - first.begin, later);
    }
}

static void a_restart_or_a_jump_begins_an_epoch(void **state) {
    const uint64_t next_ticks[] = {1, 900000 * ms};
    for (size_t i = 0; i < sizeof next_ticks / sizeof *next_ticks; i++) {
        QueueClock clock = queue_clock_make(64, 1);
        CaptureTiming before = add(&clock, batch(&clock, 100 * ms, 5000 * ms));
        CaptureTiming after = add(&clock, batch(&clock, 200 * ms, next_ticks[i]));
        assert_int_equal(epoch_of(after.begin), epoch_of(before.end) + 1);
        assert_int_equal(after.end - after.begin, 2 * ms);
        CaptureTiming next = add(&clock, batch(&clock, 300 * ms, next_ticks[i] + 100 * ms));
        assert_int_equal(next.begin - after.begin, 100 * ms);
    }
}

static void impossible_timestamps_are_untimed_and_leave_the_clock_alone(void **state) {
    QueueClock clock = queue_clock_make(26, 1);
    CaptureTiming first = add(&clock, batch(&clock, 100 * ms, 1000));
    BatchStamps stamps = {.submitted_ns = 110 * ms, .seen_ns = 111 * ms};
    assert_int_equal(add(&clock, stamps).begin, CAPTURE_UNTIMED_NO_RESULT);
    stamps.end = 30 * ms;
    assert_int_equal(add(&clock, stamps).begin, CAPTURE_UNTIMED_DISCONTINUOUS);
    stamps.seen_ns = 190 * ms;
    assert_int_equal(add(&clock, stamps).end, CAPTURE_UNTIMED_WRAPPED);
    assert_int_equal(add(&clock, batch(&clock, 200 * ms, 1000 + 100 * ms)).begin - first.begin,
                     100 * ms);
}

static void calibration_places_the_batch_where_it_ran(void **state) {
    QueueClock clock = queue_clock_make(64, 1);
    calibration_lead = 123456 * ms;
    uint64_t at_ns = os_monotonic_ns() - 10 * ms;
    CaptureTiming timing = add(&clock, batch(&clock, at_ns, at_ns + calibration_lead));
    assert_true(timing.is_calibrated);
    uint64_t placed =
        timing.begin + (uint64_t)timing.offset_ns + capture_header->start.monotonic_ns;
    assert_in_range(at_ns, placed, placed + timing.error_ns);
}

static void a_calibration_of_another_counter_is_ignored(void **state) {
    QueueClock clock = queue_clock_make(64, 1);
    calibration_lead = 123456789 * ms;
    uint64_t at_ns = os_monotonic_ns() - 10 * ms;
    assert_false(add(&clock, batch(&clock, at_ns, at_ns)).is_calibrated);
    assert_false(add(&clock, batch(&clock, at_ns + 900 * ms, at_ns + 900 * ms)).is_calibrated);
    assert_int_equal(calibrations, 1);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup(ticks_become_nanoseconds, reset_driver),
        cmocka_unit_test_setup(a_counter_may_wrap_inside_a_batch, reset_driver),
        cmocka_unit_test_setup(a_counter_may_wrap_many_times_between_batches, reset_driver),
        cmocka_unit_test_setup(a_restart_or_a_jump_begins_an_epoch, reset_driver),
        cmocka_unit_test_setup(impossible_timestamps_are_untimed_and_leave_the_clock_alone,
                               reset_driver),
        cmocka_unit_test_setup(calibration_places_the_batch_where_it_ran, reset_driver),
        cmocka_unit_test_setup(a_calibration_of_another_counter_is_ignored, reset_driver),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
