/* Groups of objects that are made and destroyed again and again. The caller owns the result, which
 * points into the recording. */
#ifndef GPUNAMES_ANALYSIS_FRAMES_CHURN_H
#define GPUNAMES_ANALYSIS_FRAMES_CHURN_H

#include "analysis/groups.h"
#include "model/recording.h"

typedef struct ChurningGroup {
    /* Its count and bytes are those of all that were made and destroyed in the span. */
    Group group;
    /* The span is the part of the run in which it churned. It has 0 frames if none count. */
    uint64_t span_frames, span_ns;
    bool is_summarized; /* Some of its objects are known only from the summary. */
} ChurningGroup;

typedef struct Churn {
    LIST_OF(ChurningGroup) groups; /* The most objects come first. */
    Arena arena;
} Churn;

/* The recording must have been opened with LOAD_OBJECTS. */
void churn_find(Churn *churn, const Recording *recording);
void churn_free(Churn *churn);

#endif
