#include "analysis/spans.h"
#include "base/units.h"
#include "model/object.h"
#include "model/submission_title.h"

#include <inttypes.h>

enum {
    FIRST_CHUNKS_TRIED = 256,
    LARGEST_FACTOR = 64,
};

const TrackWords track_words[TRACK_COUNT] = {{"gpu_labels", "GPU"},
                                             {"gpu_submissions", "GPU submissions"},
                                             {"cpu_labels", "labels on the CPU"},
                                             {"cpu_submissions", "submissions on the CPU"}};

/* The fit of the two clocks changes between submissions; this keeps their spans in order. */
typedef struct QueueTime {
    uint64_t latest_ns;
    LIST_OF(uint64_t) begins; /* of the regions left open, as they were placed */
} QueueTime;

typedef struct Scanner {
    const Process *process;
    void (*visit)(void *context, const Span *span);
    void *context;
    SpanTotals *totals;
    LabelWalk walk;
    size_t to_skip;
    SubmissionTitles titles;
    IdMap queue_index;
    LIST_OF(QueueTime) queues;
} Scanner;

static void emit(Scanner *scanner, Track track, const LabelStep *step, uint64_t begin,
                 uint64_t end) {
    const CaptureQueueEvent *event = &scanner->walk.event;
    scanner->visit(scanner->context,
                   &(Span){scanner->process, event->queue, track, step->text, step->color,
                           step->depth, event->at.frame, begin, end > begin ? end - begin : 0,
                           step->kind == STEP_INSERT, step->automatic != 0});
}

static LabelStep submission_step(Scanner *scanner, StepKind kind) {
    return (LabelStep){.kind = kind, .text = submission_title(&scanner->titles, &scanner->walk)};
}

static void scan_timing(Scanner *scanner, const Timing *timing) {
    LabelWalk *walk = &scanner->walk;
    size_t index = id_map_add(&scanner->queue_index, walk->event.queue, scanner->queues.count);
    QueueTime *queue =
        index == scanner->queues.count ? LIST_PUSH(scanner->queues) : &scanner->queues.items[index];
    uint64_t offset = scanner->process->start_ns + (uint64_t)timing->facts.offset_ns;
    if (is_time(timing->facts.begin) && is_time(timing->facts.end)) {
        if ((int64_t)(timing->facts.begin + offset) < (int64_t)queue->latest_ns)
            offset = queue->latest_ns - timing->facts.begin;
        queue->latest_ns = timing->facts.end + offset;
        LabelStep whole = submission_step(scanner, STEP_END);
        emit(scanner, TRACK_GPU_SUBMISSIONS, &whole, timing->facts.begin + offset,
             queue->latest_ns);
    }
    clock_fit_add(&scanner->totals->clock, timing);
    for (LabelStep step; label_walk_next(walk, &step);) {
        uint64_t time = timing_of(timing, &step);
        if (step.kind == STEP_INSERT && is_time(time))
            emit(scanner, TRACK_GPU_LABELS, &step, time + offset, 0);
        if (step.kind == STEP_BEGIN ||
            (step.kind == STEP_OPEN && step.depth >= queue->begins.count)) {
            queue->begins.count = step.depth;
            *LIST_PUSH(queue->begins) = (int64_t)(time + offset) > 0 ? time + offset : 0;
        }
        uint64_t ns;
        CaptureUntimed reason;
        if (step.kind == STEP_END &&
            time_between(timing_of(timing, &walk->open[step.depth]), time, &ns, &reason))
            emit(scanner, TRACK_GPU_LABELS, &step, queue->begins.items[step.depth], time + offset);
        else
            scanner->totals->untimed_regions += step.kind == STEP_END;
    }
}

static void scan_event(Scanner *scanner) {
    LabelWalk *walk = &scanner->walk;
    uint64_t now = process_ns(scanner->process, walk->event.at.ticks);
    if (walk->kind == LABELS_OF_COMMANDS && !(walk->event.flags & CAPTURE_EVENT_IMMEDIATE)) {
        LabelStep whole = submission_step(scanner, STEP_INSERT);
        emit(scanner, TRACK_CPU_SUBMISSIONS, &whole, now, 0);
        return;
    }
    for (LabelStep step; label_walk_next(walk, &step);) {
        if (step.kind == STEP_INSERT)
            emit(scanner, TRACK_CPU_LABELS, &step, now, 0);
        else if (step.kind == STEP_END)
            emit(scanner, TRACK_CPU_LABELS, &step,
                 process_ns(scanner->process, walk->event.began_ticks), now);
    }
}

static bool has_spans(CaptureRecordKind kind) {
    return kind == CAPTURE_RECORD_TIMING || kind == CAPTURE_RECORD_SUBMIT ||
           kind == CAPTURE_RECORD_QUEUE_LABEL;
}

static bool scan_record(void *context, CaptureRecordKind kind, Bytes content) {
    Scanner *scanner = context;
    if (scanner->to_skip) {
        scanner->to_skip -= has_spans(kind);
        return true;
    }
    Timing timing;
    if (timing_start(&timing, &scanner->walk, kind, content))
        scan_timing(scanner, &timing);
    else if (label_walk_start(&scanner->walk, kind, content))
        scan_event(scanner);
    return true;
}

typedef struct Weigher {
    LabelWalk walk;
    LIST_OF(uint32_t) weights; /* A span weighs 2, as it takes two labels to make a region. */
} Weigher;

static bool weigh_record(void *context, CaptureRecordKind kind, Bytes content) {
    Weigher *weigher = context;
    if (!has_spans(kind))
        return true;
    /* A submission is always a span, so it needs no margin. */
    uint32_t weight = kind == CAPTURE_RECORD_SUBMIT ? 3 : 1;
    Timing timing;
    if (timing_start(&timing, &weigher->walk, kind, content)) {
        weight = 0;
        for (uint64_t time; bytes_take(&timing.times, &time, sizeof time);)
            weight += is_time(time);
    }
    *LIST_PUSH(weigher->weights) = weight;
    return true;
}

/* Without GPU times, the counters can show that there are too few spans to skip any. */
static bool has_few_spans(const Process *process, size_t wanted) {
    const LabelTable *table = &process->labels;
    double count = 0;
    for (size_t i = 0; i < table->paths.count; i++)
        if (table->paths.items[i].root != CAPTURE_ROOT_COMMANDS)
            count += (double)table->paths.items[i].facts.count;
    return table->paths.count && !(process->header.options & CAPTURE_OPTION_GPU_TIME) &&
           count <= (double)wanted;
}

SpanStart spans_find_latest(const Process *process, size_t wanted) {
    SpanStart start = {0};
    if (has_few_spans(process, wanted))
        return start;
    Weigher *weigher = must_allocate(1, sizeof *weigher);
    for (size_t chunks = FIRST_CHUNKS_TRIED;;) {
        weigher->weights.count = 0;
        bool has_more = process_scan_latest(process, QUEUE_HISTORY, chunks, weigh_record, weigher);
        start =
            (SpanStart){.latest_chunks = has_more ? chunks : 0, .skipped = weigher->weights.count};
        /* The margin is for regions that have only one of their times. */
        const uint64_t needed = 3 * (uint64_t)wanted;
        uint64_t weight = 0;
        while (start.skipped > 0 && weight < needed)
            weight += weigher->weights.items[--start.skipped];
        if (start.skipped || !has_more)
            break;
        /* Earlier chunks are taken to be as dense as these. */
        uint64_t factor = needed / (weight + 1) + 2;
        chunks *= factor < LARGEST_FACTOR ? (size_t)factor : LARGEST_FACTOR;
    }
    free(weigher->weights.items);
    free(weigher);
    return start;
}

void spans_scan(const Process *process, void (*visit)(void *context, const Span *span),
                void *context, SpanTotals *totals) {
    spans_scan_from(process, (SpanStart){0}, visit, context, totals);
}

void spans_scan_from(const Process *process, SpanStart start,
                     void (*visit)(void *context, const Span *span), void *context,
                     SpanTotals *totals) {
    Scanner *scanner = must_allocate(1, sizeof *scanner);
    scanner->process = process;
    scanner->visit = visit;
    scanner->context = context;
    scanner->totals = totals;
    scanner->to_skip = start.skipped;
    label_walk_init(&scanner->walk, process);
    process_scan_latest(process, QUEUE_HISTORY, start.latest_chunks, scan_record, scanner);
    for (size_t i = 0; i < scanner->queues.count; i++)
        free(scanner->queues.items[i].begins.items);
    free(scanner->queues.items);
    id_map_free(&scanner->queue_index);
    submission_titles_free(&scanner->titles);
    free(scanner);
}

void span_totals_note(const SpanTotals *totals, Recording *recording) {
    Text fit = {0};
    clock_fit_describe(&totals->clock, &fit);
    if (fit.length)
        *LIST_PUSH(recording->notes) = arena_string(&recording->arena, must_string(&fit));
    if (totals->untimed_regions)
        *LIST_PUSH(recording->notes) =
            arena_printf(&recording->arena, "the timeline leaves out %s; gpunames labels says why",
                         counted(totals->untimed_regions, "untimed region").text);
    text_free(&fit);
}

bool frame_span(const Process *process, size_t index, uint64_t *begin_ns, uint64_t *end_ns) {
    const CaptureMoment *present = &process->presents.items[index];
    bool follows = index > 0 && present[-1].frame + 1 == present->frame;
    *begin_ns = process_ns(process, follows ? present[-1].ticks : 0);
    *end_ns = process_ns(process, present->ticks);
    return (follows || present->frame == 0) && *begin_ns <= *end_ns;
}

void queue_title(const Process *process, uint64_t queue, Text *text) {
    const Object *object = process_object(process, queue);
    if (object && object_best_name(object))
        text_append_string(text, object_best_name(object));
    else if (object)
        text_printf(text, "%s 0x%" PRIx64, object_type_name(object), object->facts.handle);
    else
        text_printf(text, "queue %" PRIu64, queue);
}
