/* Who called a group's site. Wrappers are passed over, and so is what called main(). The result
 * points into the objects' processes. */
#ifndef GPUNAMES_ANALYSIS_CALLERS_H
#define GPUNAMES_ANALYSIS_CALLERS_H

#include "analysis/groups.h"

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
/* The same for what has changed from one list to the other, so stacks that have not are left out.
 * Amounts wrap, to be negative. */
void callers_make_of_change(Callers *callers, const ObjectList *before, const ObjectList *after,
                            SiteMatch match);
void callers_free(Callers *callers);
/* The sum of `split` from that index on. */
Caller callers_from(const Callers *callers, size_t first);

/* Whether a frame says too little to be listed among callers: a wrapper's, or one inside a library
 * without symbols. `caller` is in a stack, and outside its site. */
bool caller_is_passed_over(const Symbol *caller);
/* Appends what objects with the same site and the same callers have in common. */
void callers_key(const Object *object, SiteMatch match, Text *key);
/* The first caller of its site that is not passed over, or NULL. */
const Symbol *object_caller(const Object *object);

/* Whether its site has made objects of its type for several callers, as an engine's own
 * createBuffer does. Such a site alone does not say whose the object is. */
bool site_has_several_callers(const Object *object);

#endif
