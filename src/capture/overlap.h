/* An upper bound on how much of a group was alive at once among the objects that were destroyed in
 * one interval. Counts at the ends of intervals hide those objects, and a budget has to allow for
 * them.
 *
 * The bound is kept as objects come, which needs them in order of destruction. Threads write their
 * chunks out of that order, so objects are dealt into sequences that each keep it.
 *
 * Its owner keeps other threads out. Zero is empty. */
#ifndef GPUNAMES_CAPTURE_OVERLAP_H
#define GPUNAMES_CAPTURE_OVERLAP_H

#include "base/list.h"
#include "capture/format.h"

typedef struct Overlap {
    LIST_OF(struct OverlapSequence) sequences;
    CaptureAmount extra; /* This is added to the sequences' bounds. */
} Overlap;

static inline CaptureAmount amount_larger(CaptureAmount a, CaptureAmount b) {
    return (CaptureAmount){.count = a.count > b.count ? a.count : b.count,
                           .bytes = a.bytes > b.bytes ? a.bytes : b.bytes};
}

/* Takes an object that lived from `start_ticks` to `end`. */
void overlap_add(Overlap *overlap, CaptureResolution resolution, uint64_t start_ticks,
                 const CaptureMoment *end, uint64_t bytes);

/* Call it when intervals are doubled. At the end of none was more than `most_alive` alive. */
void overlap_widen(Overlap *overlap, CaptureAmount most_alive);

CaptureAmount overlap_bound(const Overlap *overlap);

#endif
