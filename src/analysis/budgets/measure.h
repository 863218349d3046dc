/* What a run came to, in the terms of one budget. */
#ifndef GPUNAMES_ANALYSIS_BUDGETS_MEASURE_H
#define GPUNAMES_ANALYSIS_BUDGETS_MEASURE_H

#include <stdbool.h>
#include <stdint.h>

/* The true value lies from `low` to `high`. They differ where the capture lacks some detail. */
typedef struct Measure {
    uint64_t value, low, high;
    const char *doubt;   /* Why they differ. */
    const char *problem; /* Why there is no value at all, or NULL. */
    bool is_summary;     /* Part of it was read from the summary of a long run. */
} Measure;

static inline uint64_t add_capped(uint64_t a, uint64_t b) {
    return b > UINT64_MAX - a ? UINT64_MAX : a + b;
}

static inline Measure measure_exact(uint64_t value) {
    return (Measure){.value = value, .low = value, .high = value};
}

#endif
