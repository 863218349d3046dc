#include "analysis/label_times.h"
#include "base/units.h"

void label_times_add(LabelTimes *times, uint64_t begin, uint64_t end) {
    uint64_t ns;
    CaptureUntimed reason;
    if (time_between(begin, end, &ns, &reason))
        *LIST_PUSH(times->samples) = ns;
    else
        times->untimed[reason]++;
}

void label_times_settle(LabelTimes *times) {
    size_t count = times->samples.count;
    for (int reason = 0; reason < CAPTURE_UNTIMED_END; reason++)
        times->untimed_count += times->untimed[reason];
    /* Still in flight, or never ended. */
    if (times->regions > count + times->untimed_count) {
        times->untimed[CAPTURE_UNTIMED_NO_RESULT] += times->regions - count - times->untimed_count;
        times->untimed_count = times->regions - count;
    }
    if (!count)
        return;
    LIST_SORT(times->samples, compare_numbers);
    const uint64_t *sorted = times->samples.items;
    for (size_t i = 0; i < count; i++)
        times->total += sorted[i];
    times->min = sorted[0];
    times->median = sorted[(count - 1) / 2] + (sorted[count / 2] - sorted[(count - 1) / 2]) / 2;
    times->p95 = sorted[(count * 95 + 99) / 100 - 1];
    times->max = sorted[count - 1];
    times->self = times->total;
    times->has_self = !times->untimed_count;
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

typedef struct OpenRegion {
    bool is_begun, has_work;
    uint64_t begin, end;
} OpenRegion;

static bool is_before(uint64_t one, uint64_t other) {
    uint64_t ns;
    CaptureUntimed reason;
    return time_between(one, other, &ns, &reason);
}

/* Where threads share a queue, batches may run in another order than they were recorded in. */
static void add_work(OpenRegion *open, size_t depth, uint64_t begin, uint64_t end) {
    for (size_t i = 0; i < depth; i++) {
        if (!open[i].has_work || is_before(begin, open[i].begin))
            open[i].begin = begin;
        if (!is_before(end, open[i].end))
            open[i].end = end;
        open[i].has_work = true;
    }
}

static void end_region(OpenRegion *region, LabelTimes *times) {
    if (times && region->is_begun && region->has_work)
        label_times_add(times, region->begin, region->end);
    else if (times && region->is_begun)
        *LIST_PUSH(times->samples) = 0;
    *region = (OpenRegion){0};
}

void label_times_from_queue_steps(QueueSteps *steps) {
    LIST_SORT(*steps, compare_steps);
    OpenRegion open[CAPTURE_MAX_LABEL_DEPTH];
    size_t depth = 0;
    for (size_t i = 0; i < steps->count; i++) {
        const QueueStep *step = &steps->items[i];
        bool is_same_queue = i > 0 && step[-1].queue == step->queue;
        if (!is_same_queue) {
            memset(open, 0, sizeof open);
            depth = 0;
        }
        if (step->kind == QUEUE_STEP_BEGIN) {
            open[step->depth] = (OpenRegion){true};
            depth = step->depth + 1;
        } else if (step->kind == QUEUE_STEP_END) {
            end_region(&open[step->depth], step->times);
            depth = step->depth;
        } else if (step->begin != CAPTURE_UNTIMED_EMPTY &&
                   (!is_same_queue || step[-1].serial != step->serial)) {
            add_work(open, depth, step->begin, step->end);
        }
    }
}
