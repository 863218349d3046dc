/* Whether a series of samples keeps growing. docs/growth.md describes the method, and
 * tests/unit/test_trend.c measures it. Nothing here has state. */
#ifndef GPUNAMES_ANALYSIS_GROWTH_TREND_H
#define GPUNAMES_ANALYSIS_GROWTH_TREND_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
    TREND_STEPS = 64,
    TREND_SAMPLES = TREND_STEPS + 1
};

typedef struct Trend {
    bool keeps_growing;
    size_t first_sample; /* The growth was judged from this one to the last. */
} Trend;

/* The samples lie evenly over the run. A smaller rise than `least_rise` is no growth. */
Trend trend_judge(const uint64_t samples[TREND_SAMPLES], uint64_t least_rise);

/* By how much the series rose for good from that sample to the last. */
uint64_t trend_rise(const uint64_t samples[TREND_SAMPLES], size_t first_sample);

#endif
