#include "capture/lifetime_counts.h"
#include "capture/resolution.h"

#include <stdlib.h>
#include <string.h>

enum {
    /* The first interval of time is about a tenth of a millisecond. */
    FIRST_TIME_SHIFT = 18,
    LAST_TIME_SHIFT = 60,
    LAST_FRAME_LEVEL = 33,
};

/* The peak divides the interval that it lies in. */
static inline uint64_t interval_of(CaptureResolution resolution, uint64_t ticks, uint32_t frame,
                                   uint64_t peak_ticks) {
    return resolution_interval(resolution, ticks, frame) << 1 | (ticks > peak_ticks);
}

static inline uint64_t interval_at(const LifetimeCounts *counts, size_t index,
                                   uint64_t peak_ticks) {
    const CaptureObjectChange *change = &counts->changes.items[index];
    return interval_of(counts->resolution, change->ticks, change->frame, peak_ticks);
}

/* Returns whether anything is left of the two. A merged change counts from its latest moment. */
static bool merge(CaptureObjectChange *into, const CaptureObjectChange *other) {
    if (other->ticks > into->ticks) {
        into->ticks = other->ticks;
        into->frame = other->frame;
    }
    into->count += other->count;
    into->bytes += other->bytes;
    into->bound_bytes += other->bound_bytes;
    return into->count || into->bytes || into->bound_bytes;
}

/* Returns the index of the first change in or after the interval, which is mostly near the end. */
static size_t find_interval(const LifetimeCounts *counts, uint64_t interval, uint64_t peak_ticks) {
    size_t high = counts->changes.count;
    size_t step = 1;
    for (; step <= high && interval_at(counts, high - step, peak_ticks) >= interval; step *= 2)
        high -= step;
    size_t low = step <= high ? high - step + 1 : 0;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        if (interval_at(counts, middle, peak_ticks) < interval)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

/* There must be room for one more. */
static void add_change(LifetimeCounts *counts, const CaptureObjectChange *change, uint64_t interval,
                       uint64_t peak_ticks) {
    size_t index = find_interval(counts, interval, peak_ticks);
    CaptureObjectChange *at = &counts->changes.items[index];
    size_t later = counts->changes.count - index;
    if (!later || interval_at(counts, index, peak_ticks) != interval) {
        memmove(at + 1, at, later * sizeof *at);
        *at = *change;
        counts->changes.count++;
    } else if (!merge(at, change)) {
        memmove(at, at + 1, (later - 1) * sizeof *at);
        counts->changes.count--;
    }
}

static bool resize(LifetimeCounts *counts, size_t capacity) {
    void *items = realloc(counts->changes.items, capacity * sizeof *counts->changes.items);
    if (items) {
        counts->changes.items = items;
        counts->changes.capacity = capacity;
    }
    return items != NULL;
}

static inline CaptureAmount amount_of(const CaptureObjectChange *change) {
    return (CaptureAmount){.count = change->count,
                           .bytes = change->bytes > change->bound_bytes ? change->bytes
                                                                        : change->bound_bytes};
}

bool lifetime_counts_add(LifetimeCounts *counts, const CaptureObjectChange *start,
                         const CaptureMoment *end, uint64_t peak_ticks) {
    /* While changes are still exact, the overlap is kept for the intervals that will come first. */
    CaptureResolution coarse = counts->resolution;
    coarse.time_shift = coarse.time_shift ? coarse.time_shift : FIRST_TIME_SHIFT;
    coarse.frame_level += !coarse.frame_level;
    overlap_add(&counts->overlap, coarse, start->ticks, end, amount_of(start).bytes);

    uint64_t first = interval_of(counts->resolution, start->ticks, start->frame, peak_ticks);
    uint64_t last = interval_of(counts->resolution, end->ticks, end->frame, peak_ticks);
    if (last <= first)
        return true;
    if (counts->changes.count + 2 > counts->changes.capacity &&
        !resize(counts, counts->changes.count * 2 + 2))
        return false;
    CaptureObjectChange reverse = {.ticks = end->ticks,
                                   .frame = end->frame,
                                   .count = 0 - start->count,
                                   .bytes = 0 - start->bytes,
                                   .bound_bytes = 0 - start->bound_bytes};
    add_change(counts, start, first, peak_ticks);
    add_change(counts, &reverse, last, peak_ticks);
    return true;
}

CaptureAmount lifetime_counts_most_alive(const LifetimeCounts *counts) {
    CaptureObjectChange alive = {0};
    CaptureAmount most = {0};
    for (size_t i = 0; i < counts->changes.count; i++) {
        merge(&alive, &counts->changes.items[i]);
        most = amount_larger(most, amount_of(&alive));
    }
    return most;
}

/* Doubles the intervals of whichever part has more changes: frame 0, or the later frames. */
static bool widen_intervals(LifetimeCounts *counts) {
    CaptureResolution *resolution = &counts->resolution;
    bool frame_0_has_most = counts->changes.items[counts->changes.count / 2].frame == 0;
    bool widens_time = frame_0_has_most && resolution->time_shift < LAST_TIME_SHIFT;
    if (!widens_time && resolution->frame_level == LAST_FRAME_LEVEL)
        return false;
    if (widens_time ? resolution->time_shift : resolution->frame_level)
        overlap_widen(&counts->overlap, lifetime_counts_most_alive(counts));
    if (widens_time)
        resolution->time_shift =
            resolution->time_shift ? resolution->time_shift + 1 : FIRST_TIME_SHIFT;
    else
        resolution->frame_level++;
    return true;
}

static void merge_intervals(LifetimeCounts *counts, uint64_t peak_ticks) {
    CaptureObjectChange *items = counts->changes.items;
    size_t kept = 0;
    for (size_t i = 0; i < counts->changes.count; i++) {
        if (!kept ||
            interval_at(counts, kept - 1, peak_ticks) != interval_at(counts, i, peak_ticks))
            items[kept++] = items[i];
        else if (!merge(&items[kept - 1], &items[i]))
            kept--;
    }
    counts->changes.count = kept;
}

void lifetime_counts_limit(LifetimeCounts *counts, size_t most, uint64_t peak_ticks) {
    while (counts->changes.count > most && widen_intervals(counts))
        merge_intervals(counts, peak_ticks);
    if (counts->changes.capacity > counts->changes.count * 2 + 2)
        resize(counts, counts->changes.count * 2 + 2);
}
