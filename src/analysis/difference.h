/* What changed between two sets of objects, matched by type, call site and name. */
#ifndef GPUNAMES_ANALYSIS_DIFFERENCE_H
#define GPUNAMES_ANALYSIS_DIFFERENCE_H

#include "analysis/callers.h"

enum {
    BEFORE,
    AFTER
};

typedef struct Change {
    Group changed; /* of the objects that have no equal on the other side; for its pattern */
    uint64_t counts[2], bytes[2];
    Callers callers; /* Their amounts are changes. */
} Change;

typedef struct Difference {
    LIST_OF(Change) changes; /* most growth first */
    Arena arena;
} Difference;

/* Shared blocks of memory lose their inferred names, and so do the types that the summary has
 * unnamed objects of. Where the summary has given up a stack's names, that stack is one group. */
void difference_make(Difference *difference, const ObjectList sides[2], SiteMatch match);
void difference_free(Difference *difference);

static inline int64_t growth(const uint64_t values[2]) {
    return (int64_t)(values[AFTER] - values[BEFORE]);
}

#endif
