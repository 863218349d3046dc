/* Live objects and allocated memory over time, sampled evenly. It streams, and keeps no object. */
#ifndef GPUNAMES_ANALYSIS_SERIES_H
#define GPUNAMES_ANALYSIS_SERIES_H

#include "model/recording.h"

enum {
    SERIES_SAMPLES = 1000
};

/* Sample i is what there was at first_ns + i * step_ns. Format 1 starts where history is whole. */
typedef struct Series {
    uint64_t first_ns, step_ns;
    uint64_t objects[SERIES_SAMPLES], bytes[SERIES_SAMPLES];
} Series;

/* Of all processes together. Free it. */
Series *series_make(const Recording *recording);

#endif
