#include "analysis/growth/trend.h"
#include "base/containers.h"

enum {
    /* The first quarter of a run is its warm-up. */
    AFTER_WARM_UP = TREND_STEPS / 4,
    SECOND_HALF = TREND_STEPS / 2,
    PARTS = 3,
    FEWEST_RISES = 4,
    /* Growth that starts late has to show more, since a level that loads slowly looks like it. */
    FEWEST_LATE_RISES = 10,
    /* The last samples have too few after them to tell what stays from what passes. */
    UNSETTLED_SAMPLES = 2,
    /* A series has levelled off if it has been flat for this many of its usual pauses. */
    PAUSES_TO_LEVEL_OFF = 4,
    TIMES_THE_NOISE = 4,
};

/* The floor at a sample is the least that the series has from then on: what has come to stay. */
static void find_floor(const uint64_t *samples, uint64_t *floor) {
    floor[TREND_STEPS] = samples[TREND_STEPS];
    for (size_t i = TREND_STEPS; i-- > 0;)
        floor[i] = samples[i] < floor[i + 1] ? samples[i] : floor[i + 1];
}

/* How far above its floor the series goes, leaving out a few spikes such as those of loading. */
static uint64_t noise_of(const uint64_t *samples, const uint64_t *floor, size_t first) {
    uint64_t heights[TREND_SAMPLES];
    size_t count = TREND_SAMPLES - first;
    for (size_t i = 0; i < count; i++)
        heights[i] = samples[first + i] - floor[first + i];
    qsort(heights, count, sizeof *heights, compare_numbers);
    return heights[count * 9 / 10];
}

static bool rises_in_each_part(const uint64_t *floor, size_t first, size_t rises) {
    double parts[PARTS];
    for (size_t i = 0; i < PARTS; i++) {
        size_t span = TREND_STEPS - first;
        uint64_t rise = floor[first + span * (i + 1) / PARTS] - floor[first + span * i / PARTS];
        parts[i] = (double)rise;
        if (parts[i] == 0)
            return false;
    }
    /* A cache fills ever more slowly. A few rises come unevenly, so they are allowed more. */
    double least_share = rises < 12 ? 0.45 : rises < 24 ? 0.55 : 0.7;
    return parts[PARTS - 1] >= least_share * parts[0];
}

static bool grows_from(const uint64_t *samples, const uint64_t *floor, size_t first,
                       size_t fewest_rises, uint64_t least_rise) {
    size_t rises = 0;
    size_t last_rise = first;
    for (size_t i = first + 1; i <= TREND_STEPS; i++) {
        rises += floor[i] > floor[i - 1];
        last_rise = floor[i] > floor[i - 1] ? i : last_rise;
    }
    if (rises < fewest_rises || floor[TREND_STEPS] - floor[first] < least_rise)
        return false;
    bool has_levelled_off =
        (TREND_STEPS - last_rise) * rises > PAUSES_TO_LEVEL_OFF * (last_rise - first);
    uint64_t settled_rise = floor[TREND_STEPS - UNSETTLED_SAMPLES] - floor[first];
    return !has_levelled_off && settled_rise / TIMES_THE_NOISE >= noise_of(samples, floor, first) &&
           rises_in_each_part(floor, first, rises);
}

Trend trend_judge(const uint64_t samples[TREND_SAMPLES], uint64_t least_rise) {
    uint64_t floor[TREND_SAMPLES];
    find_floor(samples, floor);
    if (grows_from(samples, floor, AFTER_WARM_UP, FEWEST_RISES, least_rise))
        return (Trend){.keeps_growing = true, .first_sample = AFTER_WARM_UP};
    /* What only comes back to where it has been is a cycle. */
    uint64_t earlier_top = 0;
    for (size_t i = 0; i < SECOND_HALF; i++)
        earlier_top = samples[i] > earlier_top ? samples[i] : earlier_top;
    bool grows_late = floor[(SECOND_HALF + TREND_STEPS) / 2] > earlier_top &&
                      grows_from(samples, floor, SECOND_HALF, FEWEST_LATE_RISES, least_rise);
    return (Trend){.keeps_growing = grows_late, .first_sample = SECOND_HALF};
}

uint64_t trend_rise(const uint64_t samples[TREND_SAMPLES], size_t first_sample) {
    uint64_t floor[TREND_SAMPLES];
    find_floor(samples, floor);
    return floor[TREND_STEPS] - floor[first_sample];
}
