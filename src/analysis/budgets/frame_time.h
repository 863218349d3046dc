/* A statistic of a run's frame times, and what such a frame spent its time on. */
#ifndef GPUNAMES_ANALYSIS_BUDGETS_FRAME_TIME_H
#define GPUNAMES_ANALYSIS_BUDGETS_FRAME_TIME_H

#include "analysis/budgets/budget_file.h"
#include "analysis/budgets/measure.h"
#include "analysis/frames/frame_times.h"
#include "model/calls.h"
#include "model/recording.h"

/* The parts are the kinds of call that block, and then the program's own time. */
enum {
    FRAME_PART_OWN = CAPTURE_CALL_KIND_COUNT,
    FRAME_PART_COUNT
};

/* The frames of each process of a run, which all of its budgets share. Zero is empty. */
typedef LIST_OF(FrameTimes) RunFrames;

typedef struct FrameTime {
    Measure measure;
    const FrameTimes *times;          /* It is NULL if no process has frames. */
    uint64_t parts[FRAME_PART_COUNT]; /* The mean over some frames of about that length. */
} FrameTime;

/* Of the process for which it is highest. It fills `frames` if that is empty, and points into it.
 */
FrameTime frame_time_find(const Recording *recording, RunFrames *frames, Statistic statistic);
void run_frames_free(RunFrames *frames);
/* Fills in the parts, which takes reading the frames' calls. */
void frame_time_explain(FrameTime *time);
const char *frame_part_phrase(int part);

#endif
