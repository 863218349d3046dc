/* Moments that lie evenly over the working part of a process's run, after its start and before its
 * teardown. They are ends of frames if it has enough, else submissions, else just times. */
#ifndef GPUNAMES_ANALYSIS_GROWTH_RUN_STEPS_H
#define GPUNAMES_ANALYSIS_GROWTH_RUN_STEPS_H

#include "analysis/growth/trend.h"
#include "model/process.h"

/* A run with fewer frames and submissions than this must have created objects for a second. */
enum {
    RUN_FEWEST_STEPS = 30
};

typedef struct RunSteps {
    uint64_t ticks[TREND_SAMPLES];
    uint64_t frames[TREND_SAMPLES]; /* These are all 0 where the steps are no frames. */
} RunSteps;

/* Returns false if the run is too short to have a trend. Its objects must be loaded. */
bool run_steps_choose(const Process *process, RunSteps *steps);

#endif
