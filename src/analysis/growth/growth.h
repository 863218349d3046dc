/* Groups of objects that keep growing while a program runs, whether or not it frees them at exit.
 * The caller owns the result, which points into the recording. */
#ifndef GPUNAMES_ANALYSIS_GROWTH_GROWTH_H
#define GPUNAMES_ANALYSIS_GROWTH_GROWTH_H

#include "analysis/groups.h"
#include "analysis/suppressions.h"

typedef struct GrowingGroup {
    /* Its first object is one of the latest, and each member stands for what one series has gained.
     * Its own count and bytes mean nothing. */
    Group group;
    uint64_t count_change, bytes_change; /* These are what came to stay in the span. */
    uint64_t count_at_end, bytes_at_end;
    /* The span is the part of the run in which it was judged. It has 0 frames if none count. */
    uint64_t span_frames, span_ns;
    bool has_leaked; /* Most of what it gained is among the leaks. Only findings_make() sets it. */
} GrowingGroup;

typedef struct Growth {
    LIST_OF(GrowingGroup) groups; /* The most bytes come first. */
    size_t processes_too_short;   /* Nothing is known of their growth. */
    Arena arena;
} Growth;

/* `suppressions` may be NULL. The recording must have been opened with LOAD_OBJECTS. */
void growth_find(Growth *growth, const Recording *recording, Suppressions *suppressions);
void growth_free(Growth *growth);

#endif
