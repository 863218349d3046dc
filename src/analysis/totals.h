/* The figures that head the summary and the viewer, for all processes of a run together. */
#ifndef GPUNAMES_ANALYSIS_TOTALS_H
#define GPUNAMES_ANALYSIS_TOTALS_H

#include "model/recording.h"

typedef struct Totals {
    uint64_t objects;       /* All that were created, also those that history has dropped. */
    unsigned named_percent; /* Of the objects that the capture still has. */
    uint64_t frames;
    uint64_t peak_bytes; /* The most that the processes held at one time. */
    bool has_names;      /* The percentage is rounded down, so it does not tell. */
} Totals;

/* The objects must be loaded. */
Totals totals_make(const Recording *recording);

#endif
