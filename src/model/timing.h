/* Records of the GPU's times for one submission. */
#ifndef GPUNAMES_MODEL_TIMING_H
#define GPUNAMES_MODEL_TIMING_H

#include "model/queue_event.h"

typedef struct Timing {
    CaptureTiming facts;
    Bytes times;
} Timing;

/* Also starts the walk over the submission's labels. False for a record of another kind. */
bool timing_start(Timing *timing, LabelWalk *walk, CaptureRecordKind kind, Bytes content);
/* A time, or a CaptureUntimed. */
uint64_t timing_of(const Timing *timing, const LabelStep *step);

typedef struct UntimedWords {
    const char *key; /* for JSON */
    const char *phrase;
} UntimedWords;

UntimedWords untimed_words(CaptureUntimed reason);

/* How well the GPU's times are placed on the CPU's clock. Durations do not depend on it. */
typedef struct ClockFit {
    uint64_t submissions, calibrated;
    uint64_t worst_error_ns;
} ClockFit;

void clock_fit_add(ClockFit *fit, const Timing *timing);
/* One sentence, or nothing where nothing was timed. */
void clock_fit_describe(const ClockFit *fit, Text *text);

#endif
