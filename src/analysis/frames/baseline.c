#include "analysis/frames/baseline.h"

enum {
    STRETCH_FRAMES = 32,
    /* Samples lie this far apart. It is odd, so that they fall on frames of both parities. */
    SAMPLE_STEP = 3,
    MOST_CANDIDATES = 4 * BASELINE_SAMPLES,
};

static uint64_t path_key(uint32_t path) {
    return (uint64_t)1 << 48 | path;
}

/* Goes outwards from the middle of the frame's stretch, and returns how many it found. */
static size_t choose_samples(const FrameTimes *times, size_t index, size_t *samples) {
    size_t first = index - index % STRETCH_FRAMES;
    size_t length = times->count - first < STRETCH_FRAMES ? times->count - first : STRETCH_FRAMES;
    size_t step = times->count < 2 * STRETCH_FRAMES ? 1 : SAMPLE_STEP;
    size_t count = 0;
    for (size_t i = 0; i < MOST_CANDIDATES && count < BASELINE_SAMPLES; i++) {
        size_t distance = (i + 1) / 2 * step;
        size_t at = i % 2 ? first + length / 2 - distance : first + length / 2 + distance;
        Frame frame = at < times->count ? frame_times_at(times, at) : (Frame){0};
        if (frame.is_known && frame.number > 0 && !frame.is_slow)
            samples[count++] = at;
    }
    return count;
}

void baseline_want(FrameParts *parts, size_t index, unsigned wants) {
    size_t samples[BASELINE_SAMPLES];
    for (size_t count = choose_samples(parts->times, index, samples); count > 0; count--)
        parts->wants[samples[count - 1]] |= (uint8_t)wants;
}

static void add_time(Baseline *baseline, uint64_t key, size_t sample, uint64_t ns) {
    size_t at = id_map_add(&baseline->index, key, baseline->entries.count);
    if (at == baseline->entries.count)
        LIST_PUSH(baseline->entries)->key = key;
    baseline->entries.items[at].samples[sample] += ns;
}

void baseline_move(Baseline *baseline, const FrameParts *parts, size_t index) {
    if (baseline->stretch == index / STRETCH_FRAMES + 1)
        return;
    id_map_free(&baseline->index);
    baseline->entries.count = 0;
    baseline->stretch = index / STRETCH_FRAMES + 1;
    const Process *process = parts->times->process;
    size_t samples[BASELINE_SAMPLES];
    size_t count = choose_samples(parts->times, index, samples);
    uint64_t blocked[BASELINE_SAMPLES] = {0};
    size_t with_calls = 0;
    size_t with_regions = 0;
    for (size_t i = 0; i < count; i++) {
        /* Where history has been dropped, the chunks that a slow frame keeps have its neighbours.
         */
        uint32_t first = parts->first_calls[samples[i]];
        for (uint32_t at = first; at; at = parts->calls.items[at - 1].next) {
            const CallPart *part = &parts->calls.items[at - 1];
            add_time(baseline, call_site_key(part), with_calls, part->ns);
            blocked[with_calls] += part->role == ROLE_ENDS_FRAME ? part->ns : 0;
        }
        with_calls += first || calls_are_whole(process, process->presents.items[samples[i]].frame);
        first = parts->first_regions ? parts->first_regions[samples[i]] : 0;
        for (uint32_t at = first; at; at = parts->regions.items[at - 1].next)
            add_time(baseline, path_key(parts->regions.items[at - 1].path), with_regions,
                     parts->regions.items[at - 1].ns);
        with_regions += first != 0;
    }
    for (size_t i = 0; i < baseline->entries.count; i++) {
        BaselineEntry *entry = &baseline->entries.items[i];
        entry->median = percentile_of(entry->samples,
                                      entry->key >= path_key(0) ? with_regions : with_calls, 50);
    }
    baseline->blocked_ns = percentile_of(blocked, with_calls, 50);
    baseline->has_regions = with_regions > 0;
}

void baseline_free(Baseline *baseline) {
    id_map_free(&baseline->index);
    LIST_FREE(baseline->entries);
}

static uint64_t median_of(const Baseline *baseline, uint64_t key) {
    size_t at = id_map_find(&baseline->index, key);
    return at == NOT_FOUND ? 0 : baseline->entries.items[at].median;
}

uint64_t baseline_of_site(const Baseline *baseline, const CallPart *part) {
    return median_of(baseline, call_site_key(part));
}

uint64_t baseline_of_path(const Baseline *baseline, uint32_t path) {
    return median_of(baseline, path_key(path));
}
