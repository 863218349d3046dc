/* Finds the calls of a frame that took longer than they usually do. */
#ifndef GPUNAMES_ANALYSIS_FRAMES_CALL_CAUSES_H
#define GPUNAMES_ANALYSIS_FRAMES_CALL_CAUSES_H

#include "analysis/frames/baseline.h"
#include "analysis/frames/cause.h"

/* What the finders of causes share. */
typedef struct CauseSearch {
    const FrameParts *parts;
    const Baseline *baseline;
    size_t index;
    uint64_t least_ns; /* A smaller excess is not worth naming. */
    Arena *arena;      /* It takes the texts of the causes. */
} CauseSearch;

/* Appends the causes among the calls of threads in that role. An object that takes long enough is a
 * cause by itself. The others are added up for their site, and what is still too short for its
 * kind. */
void call_causes_find(const CauseSearch *search, ThreadRole role, CauseList *causes);

#endif
