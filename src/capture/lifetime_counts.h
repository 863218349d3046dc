/* How many objects of one group were alive over time, and with how many bytes, in bounded room.
 *
 * It is a list of changes in order of time. At first each has its own moment. When the list is too
 * long, changes within one frame are merged, then within two frames, and so on; before the first
 * present, within ever longer times. Objects that come and go within such an interval cancel out,
 * so a steady program stays exact at the end of each frame however long it runs. Changes on the two
 * sides of the peak of memory are never merged.
 *
 * Its owner keeps other threads out. Zero is empty. */
#ifndef GPUNAMES_CAPTURE_LIFETIME_COUNTS_H
#define GPUNAMES_CAPTURE_LIFETIME_COUNTS_H

#include "capture/overlap.h"

typedef struct LifetimeCounts {
    LIST_OF(CaptureObjectChange) changes;
    CaptureResolution resolution;
    Overlap overlap;
} LifetimeCounts;

/* `start` has an object's creation and its amounts. Returns false when memory has run out. */
bool lifetime_counts_add(LifetimeCounts *counts, const CaptureObjectChange *start,
                         const CaptureMoment *end, uint64_t peak_ticks);

/* The most that the changes add up to at any moment. */
CaptureAmount lifetime_counts_most_alive(const LifetimeCounts *counts);

/* Merges changes until there are at most `most`, which is 8 or more. */
void lifetime_counts_limit(LifetimeCounts *counts, size_t most, uint64_t peak_ticks);

#endif
