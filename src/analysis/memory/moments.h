/* Chooses the moments at which a process's memory is shown, and finds what was alive at each in one
 * pass. The caller owns the result, which points into the process. That needs LOAD_OBJECTS. */
#ifndef GPUNAMES_ANALYSIS_MEMORY_MOMENTS_H
#define GPUNAMES_ANALYSIS_MEMORY_MOMENTS_H

#include "model/process.h"

typedef struct MemoryMoment {
    uint64_t ticks;
    bool is_wanted;   /* The caller asked for it. */
    ObjectList alive; /* These are the allocations and the resources that are ever bound. */
} MemoryMoment;

typedef struct MemoryMoments {
    Process *process;
    LIST_OF(MemoryMoment) list; /* They are in order of time. */
    uint64_t step_ns;           /* No two are further apart. It is 0 if every change has one. */
} MemoryMoments;

/* Call this for each moment that is wanted, on a structure that has only its process set. */
void memory_moments_want(MemoryMoments *moments, uint64_t ticks);
/* Then call this. It adds up to `most` moments over the run, and fewer where so much is alive that
 * they would list more than `most_objects` together. */
void memory_moments_fill(MemoryMoments *moments, size_t most, size_t most_objects);
/* The last moment that is no later than the ticks, or else the first. */
size_t memory_moments_find(const MemoryMoments *moments, uint64_t ticks);
void memory_moments_free(MemoryMoments *moments);

#endif
