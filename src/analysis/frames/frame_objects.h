/* What each frame made and destroyed. The process must have its objects loaded. */
#ifndef GPUNAMES_ANALYSIS_FRAMES_FRAME_OBJECTS_H
#define GPUNAMES_ANALYSIS_FRAMES_FRAME_OBJECTS_H

#include "analysis/frames/frame_times.h"

/* A count is not known where history has dropped objects that may belong to it. */
typedef struct FrameObjects {
    uint32_t created, destroyed;
    bool knows_created, knows_destroyed;
} FrameObjects;

/* Returns an entry for each frame, for the caller to free. */
FrameObjects *frame_objects_count(const FrameTimes *times);

typedef struct FrameContents {
    FrameObjects counts;
    ObjectList made; /* These are the ones that history has. */
} FrameContents;

/* Returns an entry for each of the chosen frames, which must differ. The caller frees the entries
 * and their lists. */
FrameContents *frame_contents_find(const FrameTimes *times, const FrameIndexes *chosen);

#endif
