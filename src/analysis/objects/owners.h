/* Finds the code that an object belongs to. That is its site, unless the site works for several
 * callers, as an engine's own createBuffer does: then it is the caller. */
#ifndef GPUNAMES_ANALYSIS_OBJECTS_OWNERS_H
#define GPUNAMES_ANALYSIS_OBJECTS_OWNERS_H

#include "model/stacks.h"

typedef struct OwnedStack {
    Process *process;
    uint32_t id;
    const Symbol *owner; /* It points into the process, and is NULL where there is no stack. */
} OwnedStack;

/* Sets each one's owner, by comparing the stacks with each other. */
void owners_find(OwnedStack *stacks, size_t count);

#endif
