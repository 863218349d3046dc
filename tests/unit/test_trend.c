/* Misses and false alarms of the search for growth, on seeded synthetic runs. docs/growth.md has
 * the figures that this prints. */
#include "analysis/growth/trend.h"

#include "random.h"
#include "unit.h"

#include <stdio.h>

enum {
    RUNS = 1000,
    FRAMES = 1280,
    LEAST_RISE = 5
};

/* A shape gives the count after a frame. `a` and `b` are from 0 to 999, and fixed for a run. */
typedef struct Run {
    uint32_t a, b;
    uint64_t level;
} Run;

static uint64_t steady_leak(Run *run, uint32_t frame) {
    return run->b + frame / (1 + run->a / 10);
}

static uint64_t random_leak(Run *run, uint32_t frame) {
    return run->level += below(5 + run->a / 30) == 0;
}

static uint64_t leak_under_noise(Run *run, uint32_t frame) {
    return frame / (1 + run->a / 100) + below(30);
}

static uint64_t leak_at_each_level(Run *run, uint32_t frame) {
    return (uint64_t)((frame + run->b) / (80 + run->a / 8)) * 20;
}

static uint64_t late_leak(Run *run, uint32_t frame) {
    uint32_t start = FRAMES * run->a / 2000;
    return run->b + (frame > start ? (frame - start) / 5 : 0);
}

static uint64_t filling_cache(Run *run, uint32_t frame) {
    uint32_t full = 20 + FRAMES * run->a / 1200;
    return (frame < full ? frame : full) / (1 + run->b / 200);
}

/* Each frame asks for one of a fixed set, so the cache fills ever more slowly. */
static uint64_t cache_of_random_keys(Run *run, uint32_t frame) {
    return run->level += below(20 + run->a / 2) >= run->level;
}

static uint64_t loading_level(Run *run, uint32_t frame) {
    uint32_t start = FRAMES * run->a / 1000;
    uint32_t frames = 1 + run->b / 4;
    return frame < start ? 0 : 2 * (frame - start < frames ? frame - start : frames);
}

static uint64_t changing_levels(Run *run, uint32_t frame) {
    if (frame % (100 + run->a / 3) == 0)
        run->level = 100 + below(400);
    return run->level;
}

static uint64_t noisy_ring(Run *run, uint32_t frame) {
    return 50 + below(2 + run->a / 5);
}

static uint64_t collected_garbage(Run *run, uint32_t frame) {
    return (frame + run->b) % (30 + run->a * 7 / 10);
}

static uint64_t streaming(Run *run, uint32_t frame) {
    run->level += below(2);
    run->level -= below(100 + run->a / 5) < run->level;
    return run->level;
}

static unsigned count_alarms(uint64_t (*shape)(Run *, uint32_t)) {
    unsigned alarms = 0;
    random_state = 1;
    for (int i = 0; i < RUNS; i++) {
        Run run = {.a = below(1000)};
        run.b = below(1000);
        uint64_t samples[TREND_SAMPLES];
        for (uint32_t frame = 0; frame <= FRAMES; frame++) {
            uint64_t count = shape(&run, frame);
            if (frame % (FRAMES / TREND_STEPS) == 0)
                samples[frame / (FRAMES / TREND_STEPS)] = count;
        }
        alarms += trend_judge(samples, LEAST_RISE).keeps_growing;
    }
    return alarms;
}

static void misses_and_false_alarms_are_rare(void **state) {
    static const struct {
        const char *title;
        uint64_t (*shape)(Run *, uint32_t);
        bool grows;
        unsigned most_wrong;
    } cases[] = {
        {"steady leak", steady_leak, true, 0},
        {"leak at random moments", random_leak, true, 40},
        {"leak under noise", leak_under_noise, true, 10},
        {"leak at each level", leak_at_each_level, true, 10},
        {"leak that starts late", late_leak, true, 0},
        {"cache that fills", filling_cache, false, 0},
        {"cache of random keys", cache_of_random_keys, false, 30},
        {"level that loads", loading_level, false, 0},
        {"levels of different sizes", changing_levels, false, 10},
        {"noisy ring", noisy_ring, false, 0},
        {"collected garbage", collected_garbage, false, 0},
        {"streaming", streaming, false, 70},
    };
    bool is_within_bounds = true;
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        unsigned alarms = count_alarms(cases[i].shape);
        unsigned wrong = cases[i].grows ? RUNS - alarms : alarms;
        printf("%-26s %4u %s in %d runs\n", cases[i].title, wrong,
               cases[i].grows ? "misses" : "false alarms", RUNS);
        is_within_bounds &= wrong <= cases[i].most_wrong;
    }
    assert_true(is_within_bounds);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(misses_and_false_alarms_are_rare)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
