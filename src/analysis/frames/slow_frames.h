/* The slow frames of a whole recording, in brief: how many there are, and the worst. The caller
 * owns the result, which points into the recording. */
#ifndef GPUNAMES_ANALYSIS_FRAMES_SLOW_FRAMES_H
#define GPUNAMES_ANALYSIS_FRAMES_SLOW_FRAMES_H

#include "analysis/frames/frame_causes.h"
#include "model/recording.h"

typedef struct SlowFrames {
    uint64_t count;
    const FrameExplanation *worst; /* It is NULL if no frame was slow. */
    FrameTimes *times;             /* Those of the worst frame's process. */
    FrameExplainer *explainer;
} SlowFrames;

void slow_frames_find(SlowFrames *slow, const Recording *recording);
void slow_frames_free(SlowFrames *slow);

#endif
