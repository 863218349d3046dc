/* Explains frames: what held each up, and what else went on in it. docs/frames.md has the rules.
 *
 * An explainer reads the history once, for the frames that it is given, and then explains one at a
 * time. It points at the frame times. For names, the process needs at least LOAD_CALLED_OBJECTS.
 */
#ifndef GPUNAMES_ANALYSIS_FRAMES_FRAME_CAUSES_H
#define GPUNAMES_ANALYSIS_FRAMES_FRAME_CAUSES_H

#include "analysis/frames/call_causes.h"

enum {
    /* When all frames are explained, only so many of the slowest have their regions compared. */
    FRAMES_WITH_REGIONS = 256
};

/* In each list, the largest excess comes first. */
typedef struct FrameExplanation {
    Frame frame;
    bool has_calls;   /* Without this the calls are not known, and there are no causes. */
    bool has_gpu_ns;  /* The frame submitted work, and its times are all there. */
    bool has_regions; /* Its regions were compared with their usual times. */
    uint64_t gpu_ns;
    uint64_t blocked_ns[CAPTURE_CALL_KIND_COUNT]; /* All the time in calls that held it up. */
    uint64_t own_ns, usual_own_ns;                /* The rest of the frame. */
    uint64_t least_ns;                            /* A smaller excess is not named. */
    CauseList causes;
    CauseList
        meanwhile;     /* These are on other threads or the GPU, and are not known to be causes. */
    CauseList regions; /* All that it submitted, whether or not they were slow. */
} FrameExplanation;

typedef struct FrameExplainer {
    FrameParts parts;
    Baseline baseline;
    FrameExplanation latest;
    Arena arena;
} FrameExplainer;

/* `chosen` is NULL for all frames. */
void frame_explainer_init(FrameExplainer *explainer, const FrameTimes *times,
                          const FrameIndexes *chosen);
/* The frame must be one of those chosen. The result lasts until the next call. */
const FrameExplanation *frame_explain(FrameExplainer *explainer, size_t index);
void frame_explainer_free(FrameExplainer *explainer);

#endif
