#include "analysis/frames/frame_times.h"
#include "analysis/spans.h"
#include "base/hash.h"

enum {
    /* Frames are judged against the medians of runs of this many. Fewer than half as many slow
     * frames in a row leave those as they are. */
    RUN_FRAMES = 128
};

static const uint64_t unknown = UINT64_MAX;

/* Moves the values below the limit to the front, and returns how many they are. It has no branch on
 * a value, since half of those would be mispredicted. */
static size_t move_below(uint64_t *values, size_t count, uint64_t limit) {
    size_t below = 0;
    for (size_t i = 0; i < count; i++) {
        uint64_t value = values[i];
        values[i] = values[below];
        values[below] = value;
        below += value < limit;
    }
    return below;
}

/* This is quickselect. Sorting millions of frames would take most of a second. */
uint64_t percentile_of(uint64_t *values, size_t count, unsigned percent) {
    if (!count)
        return 0;
    size_t rank = (size_t)(((uint64_t)count * percent + 99) / 100);
    rank -= rank > 0;
    for (size_t low = 0, high = count;;) {
        uint64_t pivot = values[low + (size_t)((hash_word(low + 31 * high) >> 16) % (high - low))];
        size_t split = low + move_below(values + low, high - low, pivot);
        /* The pivot is the least, so the values that equal it are split off instead. */
        if (split == low) {
            split +=
                pivot < UINT64_MAX ? move_below(values + low, high - low, pivot + 1) : high - low;
            if (rank < split)
                return pivot;
        }
        *(rank < split ? &high : &low) = split;
    }
}

/* Copies the durations that count, of the frames from `first` up to `end`. */
static size_t copy_durations(const FrameTimes *times, size_t first, size_t end, uint64_t *out) {
    size_t count = 0;
    for (size_t i = first; i < end; i++)
        if (times->durations[i] != unknown && times->process->presents.items[i].frame > 0)
            out[count++] = times->durations[i];
    return count;
}

/* The last run takes the frames that are left over. */
static size_t run_count(const FrameTimes *times) {
    return times->count < RUN_FRAMES ? 1 : times->count / RUN_FRAMES;
}

/* Where a light scene gives way to a heavy one, the heavy one's frames are not slow. So each run
 * takes the highest of its own median and its neighbours'. */
static void find_usual(FrameTimes *times) {
    size_t runs = run_count(times);
    times->usual = must_allocate(runs, sizeof *times->usual);
    for (size_t run = 0; run < runs; run++) {
        uint64_t values[2 * RUN_FRAMES];
        size_t end = run + 1 < runs ? (run + 1) * RUN_FRAMES : times->count;
        uint64_t median =
            percentile_of(values, copy_durations(times, run * RUN_FRAMES, end, values), 50);
        for (size_t near = run - (run > 0); near <= run + 1 && near < runs; near++)
            times->usual[near] = median > times->usual[near] ? median : times->usual[near];
    }
}

static uint64_t usual_at(const FrameTimes *times, size_t index) {
    size_t run = index / RUN_FRAMES;
    return times->usual[run < run_count(times) ? run : run_count(times) - 1];
}

static bool is_slow(const FrameTimes *times, size_t index) {
    uint64_t usual = usual_at(times, index);
    uint64_t excess = excess_over(times->durations[index], usual);
    return excess >= SLOW_FRAME_LEAST_EXCESS_NS && excess >= usual / 2 &&
           times->durations[index] != unknown && times->process->presents.items[index].frame > 0;
}

static FrameStatistics find_statistics(const FrameTimes *times) {
    uint64_t *values = must_allocate(times->count, sizeof *values);
    size_t count = copy_durations(times, 0, times->count, values);
    FrameStatistics statistics = {.count = count};
    uint64_t total = 0;
    for (size_t i = 0; i < count; i++) {
        total += values[i];
        statistics.worst_ns = values[i] > statistics.worst_ns ? values[i] : statistics.worst_ns;
    }
    statistics.mean_ns = count ? total / count : 0;
    statistics.median_ns = percentile_of(values, count, 50);
    statistics.p95_ns = percentile_of(values, count, 95);
    statistics.p99_ns = percentile_of(values, count, 99);
    free(values);
    return statistics;
}

typedef struct Ranked {
    uint64_t ns;
    size_t index;
} Ranked;

static int compare_ranked(const void *left, const void *right) {
    const Ranked *a = left;
    const Ranked *b = right;
    return a->ns != b->ns ? COMPARE(b->ns, a->ns) : COMPARE(a->index, b->index);
}

void frame_times_make(FrameTimes *times, Process *process) {
    *times = (FrameTimes){.process = process, .count = process->presents.count};
    times->durations = must_allocate(times->count, sizeof *times->durations);
    for (size_t i = 0; i < times->count; i++) {
        uint64_t begin;
        uint64_t end;
        times->durations[i] = frame_span(process, i, &begin, &end) ? end - begin : unknown;
    }
    find_usual(times);
    times->statistics = find_statistics(times);
    LIST_OF(Ranked) slow = {0};
    for (size_t i = 0; i < times->count; i++)
        if (times->durations[i] >= SLOW_FRAME_LEAST_EXCESS_NS && is_slow(times, i))
            *LIST_PUSH(slow) = (Ranked){.ns = times->durations[i], .index = i};
    LIST_SORT(slow, compare_ranked);
    for (size_t i = 0; i < slow.count; i++)
        *LIST_PUSH(times->slow) = slow.items[i].index;
    free(slow.items);
}

void frame_times_free(FrameTimes *times) {
    free(times->slow.items);
    free(times->durations);
    free(times->usual);
}

Frame frame_times_at(const FrameTimes *times, size_t index) {
    const CaptureMoment *end = &times->process->presents.items[index];
    Frame frame = {.number = end->frame, .thread = end->thread};
    if (times->durations[index] == unknown)
        return frame;
    frame.is_known = true;
    frame.is_slow = is_slow(times, index);
    frame.duration_ns = times->durations[index];
    frame.start_ns = process_ns(times->process, end->ticks) - frame.duration_ns;
    frame.usual_ns = end->frame ? usual_at(times, index) : 0;
    return frame;
}

size_t frame_times_find(const FrameTimes *times, uint64_t number) {
    const CaptureMoment *ends = times->process->presents.items;
    size_t low = 0;
    for (size_t high = times->count; low < high;) {
        size_t middle = low + (high - low) / 2;
        *(ends[middle].frame < number ? &low : &high) = middle + (ends[middle].frame < number);
    }
    return low < times->count && ends[low].frame == number ? low : NOT_FOUND;
}

/* A moment's own frame number is nearly always right, but an end may have been counted late. */
size_t frame_times_index_of(const FrameTimes *times, CaptureMoment moment) {
    const CaptureMoment *ends = times->process->presents.items;
    size_t guess = times->count ? moment.frame - ends[0].frame : 0;
    if (guess < times->count && moment.ticks <= ends[guess].ticks &&
        (!guess || ends[guess - 1].ticks < moment.ticks))
        return guess;
    size_t low = 0;
    for (size_t high = times->count; low < high;) {
        size_t middle = low + (high - low) / 2;
        bool is_before = ends[middle].ticks < moment.ticks;
        *(is_before ? &low : &high) = middle + is_before;
    }
    return low;
}
