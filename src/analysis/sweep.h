/* The highest that a sum of objects or of bytes came to, over the time of a run and over all its
 * processes. The caller owns the steps. */
#ifndef GPUNAMES_ANALYSIS_SWEEP_H
#define GPUNAMES_ANALYSIS_SWEEP_H

#include "model/process.h"

typedef struct SweepStep {
    uint64_t ns;
    uint64_t amount;  /* It wraps, to subtract. */
    bool is_doubtful; /* It may not belong to the sum. */
} SweepStep;

typedef LIST_OF(SweepStep) SweepSteps;

typedef struct Peak {
    uint64_t amount, at_ns;
    uint64_t with_doubtful; /* It is no less than `amount`. */
} Peak;

/* Counts the amount from `begin` to `end`, or to the end of the object or its process. */
void sweep_add(SweepSteps *steps, const Object *object, uint64_t begin, uint64_t end,
               uint64_t amount);
/* Sorts the steps. Those of one nanosecond count as one. */
Peak sweep_peak(SweepSteps *steps);

#endif
