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

/* Appends the objects that the frame made, as far as history has them. */
void frame_objects_made(const FrameTimes *times, size_t index, ObjectList *list);
/* The same in one pass, with a list for each chosen frame. The caller frees all of them. */
ObjectList *frame_objects_made_in_each(const FrameTimes *times, const FrameIndexes *chosen);

#endif
