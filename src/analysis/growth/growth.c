#include "analysis/growth/growth.h"
#include "analysis/growth/object_series.h"
#include "analysis/growth/run_steps.h"
#include "analysis/moment.h"
#include "model/object.h"
#include "model/summary.h"

enum {
    LEAST_COUNT_RISE = 5,
    LEAST_BYTES_RISE = 1 << 20,
};

typedef struct Samples {
    uint64_t counts[TREND_SAMPLES], bytes[TREND_SAMPLES];
} Samples;

/* The objects of one type, stack and name pattern. */
typedef struct Series {
    Samples samples;
    Object *oldest, *latest;
    size_t row; /* It is NOT_FOUND until the series is found to be part of some growth. */
} Series;

typedef struct Row {
    Samples samples;
    Group group;
    size_t first_sample;
    bool is_part; /* Its objects go with those of another row. */
} Row;

/* One leak may have many names, or come by many stacks. Each is tried on what is left. */
typedef enum Merging {
    MERGE_NOTHING,
    MERGE_STACKS,
    MERGE_NAMES,
    MERGING_COUNT,
} Merging;

typedef struct Search {
    Growth *growth;
    RunSteps steps;
    SeriesKeys series_keys, row_keys;
    LIST_OF(Series) series;
    LIST_OF(Row) rows;
} Search;

/* The object was alive at the samples from `first` up to `end`. */
static void add_object(Search *search, Object *object, size_t first, size_t end) {
    size_t index = series_add(&search->series_keys, object);
    if (index == search->series.count)
        *LIST_PUSH(search->series) = (Series){.oldest = object, .latest = object, .row = NOT_FOUND};
    Series *series = &search->series.items[index];
    if (object->facts.created.ticks > series->latest->facts.created.ticks)
        series->latest = object;
    if (object->facts.created.ticks < series->oldest->facts.created.ticks)
        series->oldest = object;
    for (size_t i = first; i < end; i++) {
        series->samples.counts[i] += object_count(object);
        series->samples.bytes[i] += object_size(object);
    }
}

static size_t first_sample_from(const RunSteps *steps, uint64_t ticks) {
    size_t low = 0;
    for (size_t high = TREND_SAMPLES; low < high;) {
        size_t middle = (low + high) / 2;
        if (steps->ticks[middle] < ticks)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

static void sample_process(Search *search, Process *process) {
    for (size_t i = 0; i < process->objects.count; i++) {
        Object *object = &process->objects.items[i];
        size_t first = first_sample_from(&search->steps, object->facts.created.ticks);
        if (first < TREND_SAMPLES && object_is_alive_at(object, search->steps.ticks[first]))
            add_object(search, object, first,
                       object->state == STATE_LIVE
                           ? TREND_SAMPLES
                           : first_sample_from(&search->steps, object->ended.ticks));
    }
    ObjectList summarized = {0};
    for (size_t at = 0; at < TREND_SAMPLES; at++, summarized.count = 0) {
        summary_objects_at(process, search->steps.ticks[at], &summarized);
        for (size_t i = 0; i < summarized.count; i++)
            add_object(search, summarized.items[i], at, at + 1);
    }
    free(summarized.items);
}

static void add_samples(Samples *sum, const Samples *more) {
    for (size_t i = 0; i < TREND_SAMPLES; i++) {
        sum->counts[i] += more->counts[i];
        sum->bytes[i] += more->bytes[i];
    }
}

/* Bytes count too, for a buffer that is replaced by an ever larger one. */
static Trend judge(const Samples *samples) {
    Trend trend = trend_judge(samples->counts, LEAST_COUNT_RISE);
    return trend.keeps_growing ? trend : trend_judge(samples->bytes, LEAST_BYTES_RISE);
}

/* Objects that come to stay may only have replaced others whose names the summary has given up. */
static bool may_only_replace(const Search *search, size_t index, const Samples *samples,
                             Trend trend) {
    size_t nameless =
        series_find_nameless(&search->series_keys, search->series.items[index].latest);
    if (nameless == NOT_FOUND || nameless == index)
        return false;
    const Samples *hidden = &search->series.items[nameless].samples;
    uint64_t count = 0;
    uint64_t bytes = 0;
    for (size_t i = trend.first_sample; i < TREND_SAMPLES; i++) {
        count = hidden->counts[i] > count ? hidden->counts[i] : count;
        bytes = hidden->bytes[i] > bytes ? hidden->bytes[i] : bytes;
    }
    return trend_rise(samples->counts, trend.first_sample) <= count &&
           trend_rise(samples->bytes, trend.first_sample) <= bytes;
}

static void add_to_row(Search *search, Series *series, Merging merging, Trend trend) {
    series->row = series_merge(&search->row_keys, series->latest, merging == MERGE_NAMES);
    if (series->row == search->rows.count)
        LIST_PUSH(search->rows)->first_sample = trend.first_sample;
    Row *row = &search->rows.items[series->row];
    add_samples(&row->samples, &series->samples);
    group_add(&row->group, series->latest, &search->growth->arena);
    group_add(&row->group, series->oldest, &search->growth->arena);
    uint64_t count = trend_rise(series->samples.counts, row->first_sample);
    uint64_t bytes = trend_rise(series->samples.bytes, row->first_sample);
    if (count || bytes)
        *LIST_PUSH(row->group.members) =
            series_member(series->latest, count, bytes, &search->growth->arena);
}

static void find_rows(Search *search, Merging merging) {
    SeriesKeys keys = {0};
    LIST_OF(Samples) sums = {0};
    size_t *sum_index = must_allocate(search->series.count, sizeof *sum_index);
    for (size_t i = 0; merging != MERGE_NOTHING && i < search->series.count; i++) {
        const Series *series = &search->series.items[i];
        if (series->row != NOT_FOUND)
            continue;
        sum_index[i] = series_merge(&keys, series->latest, merging == MERGE_NAMES);
        add_samples(sum_index[i] < sums.count ? &sums.items[sum_index[i]] : LIST_PUSH(sums),
                    &series->samples);
    }
    for (size_t i = 0; i < search->series.count; i++) {
        Series *series = &search->series.items[i];
        if (series->row != NOT_FOUND)
            continue;
        const Samples *samples = sums.count ? &sums.items[sum_index[i]] : &series->samples;
        Trend trend = judge(samples);
        if (trend.keeps_growing &&
            (merging == MERGE_NAMES || !may_only_replace(search, i, samples, trend)))
            add_to_row(search, series, merging, trend);
    }
    free(sum_index);
    free(sums.items);
    series_keys_free(&keys);
}

/* Views and memory of their own that grow with their resource go into its row. */
static void fold_parts(Search *search) {
    for (size_t i = 0; i < search->rows.count; i++) {
        Row *part = &search->rows.items[i];
        const Object *resource = object_whole(part->group.first);
        size_t series = resource ? series_find(&search->series_keys, resource) : NOT_FOUND;
        size_t index = series == NOT_FOUND ? NOT_FOUND : search->series.items[series].row;
        if (index == NOT_FOUND || index == i)
            continue;
        Row *whole = &search->rows.items[index];
        part->is_part = true;
        group_add_part(&whole->group, part->group.first,
                       trend_rise(part->samples.counts, whole->first_sample));
    }
}

static void add_results(Search *search, const Process *process, Suppressions *suppressions) {
    const RunSteps *steps = &search->steps;
    for (size_t i = 0; i < search->rows.count; i++) {
        const Row *row = &search->rows.items[i];
        Object *first = (Object *)row->group.first;
        ObjectList unsuppressed = {.items = &first, .count = 1};
        if (!row->is_part && suppressions)
            suppressions_filter(suppressions, &unsuppressed);
        if (row->is_part || !unsuppressed.count) {
            free(row->group.members.items);
            continue;
        }
        *LIST_PUSH(search->growth->groups) = (GrowingGroup){
            .group = row->group,
            .count_change = trend_rise(row->samples.counts, row->first_sample),
            .bytes_change = trend_rise(row->samples.bytes, row->first_sample),
            .count_at_end = row->samples.counts[TREND_STEPS],
            .bytes_at_end = row->samples.bytes[TREND_STEPS],
            .span_frames = steps->frames[TREND_STEPS] - steps->frames[row->first_sample],
            .span_ns = process_ns(process, steps->ticks[TREND_STEPS]) -
                       process_ns(process, steps->ticks[row->first_sample])};
    }
}

static int compare_groups(const void *left, const void *right) {
    const GrowingGroup *a = left;
    const GrowingGroup *b = right;
    if (a->bytes_change != b->bytes_change)
        return COMPARE(b->bytes_change, a->bytes_change);
    if (a->count_change != b->count_change)
        return COMPARE(b->count_change, a->count_change);
    return COMPARE(object_capture_id(a->group.first), object_capture_id(b->group.first));
}

void growth_find(Growth *growth, const Recording *recording, Suppressions *suppressions) {
    *growth = (Growth){0};
    for (size_t i = 0; i < recording->processes.count; i++) {
        Process *process = recording->processes.items[i];
        Search search = {.growth = growth};
        if (!run_steps_choose(process, &search.steps)) {
            growth->processes_too_short++;
            continue;
        }
        sample_process(&search, process);
        for (Merging merging = 0; merging < MERGING_COUNT; merging++)
            find_rows(&search, merging);
        fold_parts(&search);
        add_results(&search, process, suppressions);
        series_keys_free(&search.series_keys);
        series_keys_free(&search.row_keys);
        free(search.series.items);
        free(search.rows.items);
    }
    LIST_SORT(growth->groups, compare_groups);
}

void growth_free(Growth *growth) {
    for (size_t i = 0; i < growth->groups.count; i++)
        free(growth->groups.items[i].group.members.items);
    free(growth->groups.items);
    arena_free(&growth->arena);
}
