/* Live objects and allocated memory over time, sampled evenly. */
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

/* Of all processes together. Free it. It streams, and needs no object loaded. */
Series *series_make(const Recording *recording);
/* The same from a recording that has its objects loaded, which is faster. */
Series *series_make_of_loaded(const Recording *recording);

#endif
