/* Who called a group's site. Wrappers are passed over, and so is what called main(). The result
 * points into the objects' processes. */
#ifndef GPUNAMES_ANALYSIS_CALLERS_H
#define GPUNAMES_ANALYSIS_CALLERS_H

#include "model/stacks.h"

typedef struct Caller {
    const Symbol *symbol; /* NULL for the objects whose stacks end before they part. */
    uint64_t count, bytes;
    size_t order; /* This is the order in which they were met, which settles ties. */
} Caller;

typedef struct Callers {
    LIST_OF(const Symbol *) shared; /* All the objects have these, innermost first. */
    LIST_OF(Caller) split; /* Their stacks then part among these, largest first; or it is empty. */
} Callers;

/* The objects have one site. */
void callers_make(Callers *callers, const ObjectList *objects);
void callers_free(Callers *callers);

/* GCC describes a function that it has split in two as inlined into itself. This tells the outer
 * of the two. `caller` is in a stack, and not its innermost symbol. */
bool caller_repeats_callee(const Symbol *caller);

/* Whether its site has made objects of its type for several callers, as an engine's own
 * createBuffer does. Such a site alone does not say whose the object is. */
bool site_has_several_callers(const Object *object);

#endif
