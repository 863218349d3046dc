/* What the bytes are that no resource is bound to: never used, or freed, and by whom. The caller
 * frees the result, which points into the process. */
#ifndef GPUNAMES_ANALYSIS_MEMORY_GAPS_H
#define GPUNAMES_ANALYSIS_MEMORY_GAPS_H

#include "analysis/memory.h"

/* An unbound range, and the resource that last lay in all of it. */
typedef struct Gap {
    const Object *memory, *last;
    uint64_t offset, bytes;
    uint64_t freed_ticks;
} Gap;

typedef struct Gaps {
    uint64_t never_used, freed, unknown; /* Together they are all that is not bound. */
    const char *why_unknown;
    uint64_t largest_unbound; /* the longest run of unbound bytes in one allocation */
    LIST_OF(Gap) list;        /* largest first */
} Gaps;

/* The gaps that resources of one stack and name pattern have left. */
typedef struct GapGroup {
    const Gap *largest;
    uint64_t count, bytes;
    uint64_t oldest_ticks; /* The longest that any has lain empty is since then. */
    bool has_one_name;
} GapGroup;

typedef LIST_OF(GapGroup) GapGroups;

/* The report must be of the same process and moment, and of all heaps. */
Gaps gaps_find(const MemoryReport *report, const Process *process, uint64_t ticks);
/* Most bytes first. They point into the gaps. */
GapGroups gaps_group(const Gaps *gaps);

#endif
