#include "analysis/labels/times.h"
#include "base/units.h"
#include "capture/queue_regions.h"

void label_times_add(LabelTimes *times, uint64_t begin, uint64_t end) {
    uint64_t ns;
    CaptureUntimed reason;
    if (time_between(begin, end, &ns, &reason))
        *LIST_PUSH(times->samples) = ns;
    else
        times->untimed[reason]++;
}

static void widen(TimeSummary *summary, uint64_t count, uint64_t total, uint64_t min,
                  uint64_t max) {
    summary->min = summary->count && summary->min < min ? summary->min : min;
    summary->max = summary->max > max ? summary->max : max;
    summary->count += count;
    summary->total += total;
}

void label_times_add_summary(LabelTimes *times, const CaptureLabelTimes *summary) {
    if (summary->count == 1)
        *LIST_PUSH(times->samples) = summary->min;
    else if (summary->count)
        widen(&times->summary, summary->count, summary->total, summary->min, summary->max);
}

void label_times_add_buckets(LabelTimes *times, const CaptureLabelBuckets *buckets) {
    if (buckets->row != CAPTURE_ROW_UNTIMED) {
        *LIST_PUSH(times->summary.rows) = buckets;
        return;
    }
    for (int reason = 0; reason < CAPTURE_UNTIMED_END; reason++)
        times->untimed[reason] += buckets->counts[reason];
}

static void settle_samples(LabelTimes *times) {
    size_t count = times->samples.count;
    LIST_SORT(times->samples, compare_numbers);
    for (size_t i = 0; i < count; i++)
        times->total += times->samples.items[i];
    times->min = times->samples.items[0];
    times->max = times->samples.items[count - 1];
}

enum {
    BUCKET_COUNT = CAPTURE_BUCKET_ROWS * CAPTURE_BUCKETS_PER_ROW
};

typedef struct Histogram {
    uint64_t counts[BUCKET_COUNT];
    uint64_t missing; /* These durations are in no bucket, and so may lie anywhere. */
    uint64_t min, max;
} Histogram;

/* Returns the bucket of the duration that has this rank, from 1, or else BUCKET_COUNT. */
static unsigned bucket_at(const Histogram *histogram, uint64_t rank) {
    unsigned bucket = CAPTURE_BUCKETS_PER_ROW;
    for (; bucket < BUCKET_COUNT && rank > histogram->counts[bucket]; bucket++)
        rank -= histogram->counts[bucket];
    return bucket;
}

static uint64_t within(uint64_t value, uint64_t low, uint64_t high) {
    return value < low ? low : value > high ? high : value;
}

/* Returns the middle of the range in which the durations of these ranks must lie. */
static uint64_t estimate(const Histogram *histogram, uint64_t first, uint64_t last,
                         uint64_t *error) {
    unsigned lowest = first > histogram->missing ? bucket_at(histogram, first - histogram->missing)
                                                 : CAPTURE_BUCKETS_PER_ROW;
    unsigned highest = bucket_at(histogram, last);
    uint64_t low = within(capture_bucket_start(lowest), histogram->min, histogram->max);
    uint64_t high = highest == BUCKET_COUNT
                        ? histogram->max
                        : within(capture_bucket_start(highest + 1) - 1, low, histogram->max);
    *error = high - low - (high - low) / 2;
    return low + (high - low) / 2;
}

static void settle_summary(LabelTimes *times) {
    TimeSummary all = times->summary;
    for (size_t i = 0; i < times->samples.count; i++) {
        uint64_t ns = times->samples.items[i];
        widen(&all, 1, ns, ns, ns);
    }
    times->total = all.total;
    times->min = all.min;
    times->max = all.max;
}

static void fill_histogram(Histogram *histogram, const LabelTimes *times) {
    const TimeSummary *summary = &times->summary;
    *histogram = (Histogram){.missing = summary->count, .min = times->min, .max = times->max};
    for (size_t i = 0; i < summary->rows.count; i++) {
        const CaptureLabelBuckets *row = summary->rows.items[i];
        for (unsigned place = 0; place < CAPTURE_BUCKETS_PER_ROW; place++) {
            histogram->counts[row->row * CAPTURE_BUCKETS_PER_ROW + place] += row->counts[place];
            histogram->missing -= within(row->counts[place], 0, histogram->missing);
        }
    }
    for (size_t i = 0; i < times->samples.count; i++)
        histogram->counts[capture_bucket_of(times->samples.items[i])]++;
}

uint64_t label_times_percentile(const LabelTimes *times, unsigned percent, uint64_t *error) {
    uint64_t count = times->timed;
    uint64_t first = count / 100 * percent + (count % 100 * percent + 99) / 100;
    /* A median lies between the two middle values of an even count. */
    uint64_t last = percent == 50 ? count / 2 + 1 : first;
    *error = 0;
    if (!times->summary.count) {
        const uint64_t *sorted = times->samples.items;
        return count ? sorted[first - 1] + (sorted[last - 1] - sorted[first - 1]) / 2 : 0;
    }
    Histogram histogram;
    fill_histogram(&histogram, times);
    return estimate(&histogram, first, last, error);
}

void label_times_settle(LabelTimes *times) {
    uint64_t count = times->timed = times->samples.count + times->summary.count;
    for (int reason = 0; reason < CAPTURE_UNTIMED_END; reason++)
        times->untimed_count += times->untimed[reason];
    /* Still in flight, or never ended. */
    if (times->regions > count + times->untimed_count) {
        times->untimed[CAPTURE_UNTIMED_NO_RESULT] += times->regions - count - times->untimed_count;
        times->untimed_count = times->regions - count;
    }

    if (times->summary.count)
        settle_summary(times);
    else if (times->samples.count)
        settle_samples(times);
    times->median = label_times_percentile(times, 50, &times->median_error);
    times->p95 = label_times_percentile(times, 95, &times->p95_error);
    times->self = times->total;
    times->has_self = count && !times->untimed_count;
}

void label_times_free(LabelTimes *times) {
    free(times->samples.items);
    free(times->summary.rows.items);
}

void label_times_take_out(LabelTimes *parent, const LabelTimes *child) {
    parent->has_self &= !child->untimed_count && child->total <= parent->self;
    parent->self -= child->total;
}

void label_times_describe_untimed(const LabelTimes *times, Text *text) {
    const char *separator = "";
    for (CaptureUntimed reason = 0; reason < CAPTURE_UNTIMED_END; reason++) {
        if (!times->untimed[reason])
            continue;
        text_printf(text, "%s%s untimed: %s", separator, count_text(times->untimed[reason]).text,
                    untimed_words(reason).phrase);
        separator = "; ";
    }
}

static int compare_steps(const void *left, const void *right) {
    const QueueStep *a = left;
    const QueueStep *b = right;
    if (a->queue != b->queue)
        return COMPARE(a->queue, b->queue);
    return a->serial != b->serial ? COMPARE(a->serial, b->serial) : COMPARE(a->kind, b->kind);
}

static void end_region(QueueRegion *region, LabelTimes *times) {
    if (times && region->is_begun)
        label_times_add(times, region->begin, region->end);
    *region = (QueueRegion){0};
}

void label_times_from_queue_steps(QueueSteps *steps) {
    LIST_SORT(*steps, compare_steps);
    QueueRegion open[CAPTURE_MAX_LABEL_DEPTH];
    size_t depth = 0;
    for (size_t i = 0; i < steps->count; i++) {
        const QueueStep *step = &steps->items[i];
        bool is_same_queue = i > 0 && step[-1].queue == step->queue;
        if (!is_same_queue) {
            memset(open, 0, sizeof open);
            depth = 0;
        }
        if (step->kind == QUEUE_STEP_BEGIN) {
            open[step->depth] = queue_region_begun();
            depth = step->depth + 1;
        } else if (step->kind == QUEUE_STEP_END) {
            end_region(&open[step->depth], step->times);
            depth = step->depth;
        } else if (!is_same_queue || step[-1].serial != step->serial) {
            queue_regions_add_work(open, depth, step->begin, step->end);
        }
    }
}
