/* Writes Chrome's Trace Event format, which Perfetto and DevTools open. Each of our tracks, such as
 * a queue's GPU labels, is a thread in that format. */
#include "analysis/series.h"
#include "analysis/spans.h"
#include "base/units.h"
#include "cli/output/exports/formats.h"
#include "cli/output/message_output.h"
#include "model/calls.h"
#include "model/stacks.h"

enum {
    THREAD_FRAMES = 1,
    THREAD_MESSAGES,
    THREAD_FIRST_QUEUE,
    THREAD_FIRST_CALLER = 1000000, /* The program's threads follow. */
    FIRST_SPARE_PID = 1000000000,
};

/* Trace viewers drop a span that overlaps its neighbour by any amount. They compute its end from
 * microseconds, DevTools in doubles and Perfetto in whole nanoseconds. So times are rounded to
 * eighths of a microsecond, which are exact in both. */
enum {
    GRID_NS = 125
};

/* Among spans with the same begin and end, trace viewers take the first for the outermost, but
 * spans_scan() gives the outermost last. So such spans are held here, innermost first, until one
 * with other times comes. */
typedef struct Held {
    LIST_OF(Span) spans;
    Text texts; /* The held spans' texts, one after another. */
} Held;

/* One of the program's threads. Its name may change, and the last one counts. */
typedef struct Caller {
    uint32_t id;
    char name[CAPTURE_THREAD_NAME_SIZE];
    uint64_t latest_ns; /* The end of its latest call. */
} Caller;

typedef struct Trace {
    Json json;
    const Process *process;
    /* The process's own pid, unless an earlier process had it: trace viewers would merge the
     * two. */
    uint64_t pid;
    IdMap pids;
    IdMap tracks;       /* Numbers the process's tracks, by queue and kind. */
    LIST_OF(Held) held; /* There is one for each track. */
    bool has_messages;
    IdMap caller_index;
    LIST_OF(Caller) callers;
} Trace;

static uint64_t on_grid(uint64_t ns) {
    return ns - ns % GRID_NS;
}

static uint64_t grid_duration(uint64_t begin_ns, uint64_t duration_ns) {
    return on_grid(begin_ns + duration_ns) - on_grid(begin_ns);
}

/* The caller may add fields, and must end the JSON object. */
static void begin_event(Trace *trace, const char *phase, const char *category, Bytes name,
                        size_t thread, uint64_t ns) {
    Json *json = &trace->json;
    json_object(json, NULL);
    json_string(json, "ph", phase);
    json_string(json, "cat", category);
    json_text(json, "name",
              name.size ? name : (Bytes){.data = "(no text)", .size = strlen("(no text)")});
    json_number(json, "pid", trace->pid);
    json_number(json, "tid", thread);
    json_thousandths(json, "ts", on_grid(ns));
    if (*phase == 'I')
        json_string(json, "s", "t");
}

/* This also opens the "args" object of the event. */
static void write_duration(Trace *trace, uint64_t begin_ns, uint64_t duration_ns) {
    json_thousandths(&trace->json, "dur", grid_duration(begin_ns, duration_ns));
    json_object(&trace->json, "args");
    json_number(&trace->json, "duration_ns", duration_ns);
}

static void end_event(Trace *trace) {
    json_end_object(&trace->json);
    json_end_object(&trace->json);
}

static void write_name(Trace *trace, const char *what, size_t thread, const char *name) {
    begin_event(trace, "M", "__metadata", bytes_of(what), thread, 0);
    json_object(&trace->json, "args");
    json_string(&trace->json, "name", name);
    end_event(trace);
}

static size_t track_of(Trace *trace, const Span *span) {
    size_t count = trace->tracks.count;
    size_t track = id_map_add(&trace->tracks, span->queue * TRACK_COUNT + span->track, count);
    if (track == count) {
        Text name = {0};
        queue_title(trace->process, span->queue, &name);
        text_printf(&name, ": %s", track_words[span->track].title);
        write_name(trace, "thread_name", THREAD_FIRST_QUEUE + track, must_string(&name));
        text_free(&name);
        (void)LIST_PUSH(trace->held);
    }
    return track;
}

static void write_span(Trace *trace, size_t track, const Span *span) {
    begin_event(trace, span->is_instant ? "I" : "X", track_words[span->track].key, span->text,
                THREAD_FIRST_QUEUE + track, span->begin_ns);
    if (span->is_instant)
        json_object(&trace->json, "args");
    else
        write_duration(trace, span->begin_ns, span->duration_ns);
    json_number(&trace->json, "frame_number", span->frame);
    if (span->is_automatic)
        json_bool(&trace->json, "automatic", true);
    char color[8];
    color_text(span->color, color);
    if (*color)
        json_string(&trace->json, "color", color);
    end_event(trace);
}

static void write_held(Trace *trace, size_t track) {
    Held *held = &trace->held.items[track];
    const char *end = must_string(&held->texts) + held->texts.length;
    while (held->spans.count) {
        Span *span = &held->spans.items[--held->spans.count];
        end -= span->text.size;
        span->text.data = end;
        write_span(trace, track, span);
    }
    text_clear(&held->texts);
}

static bool fills(const Span *inner, const Span *outer) {
    return inner->depth > outer->depth && on_grid(inner->begin_ns) == on_grid(outer->begin_ns) &&
           grid_duration(inner->begin_ns, inner->duration_ns) ==
               grid_duration(outer->begin_ns, outer->duration_ns);
}

static void take_span(void *context, const Span *span) {
    Trace *trace = context;
    size_t track = track_of(trace, span);
    if (grid_duration(span->begin_ns, span->duration_ns) == 0) {
        write_span(trace, track, span);
        return;
    }
    Held *held = &trace->held.items[track];
    if (held->spans.count && !fills(&held->spans.items[held->spans.count - 1], span))
        write_held(trace, track);
    *LIST_PUSH(held->spans) = *span;
    text_append(&held->texts, span->text.data, span->text.size);
}

static void write_spans(Trace *trace, SpanTotals *totals) {
    spans_scan(trace->process, take_span, trace, totals);
    for (size_t track = 0; track < trace->held.count; track++) {
        write_held(trace, track);
        free(trace->held.items[track].spans.items);
        text_free(&trace->held.items[track].texts);
    }
    free(trace->held.items);
    memset(&trace->held, 0, sizeof trace->held);
    id_map_free(&trace->tracks);
}

static bool write_message(void *context, CaptureRecordKind kind, Bytes content) {
    Trace *trace = context;
    LoggedMessage message = {.process = trace->process};
    if (!message_parse(&message, kind, content))
        return true;
    message.process = trace->process;
    if (!trace->has_messages)
        write_name(trace, "thread_name", THREAD_MESSAGES, "Messages");
    trace->has_messages = true;
    begin_event(trace, "I", "message",
                message.id.size ? message.id : bytes_of(severity_words[message.facts.severity]),
                THREAD_MESSAGES, process_ns(trace->process, message.facts.at.ticks));
    json_object(&trace->json, "args");
    json_message(&trace->json, &message);
    end_event(trace);
    return true;
}

static void write_frames(Trace *trace) {
    const Process *process = trace->process;
    if (process->presents.count)
        write_name(trace, "thread_name", THREAD_FRAMES, "Frames");
    for (size_t i = 0; i < process->presents.count; i++) {
        uint64_t begin;
        uint64_t end;
        if (!frame_span(process, i, &begin, &end))
            continue;
        char name[32];
        snprintf(name, sizeof name, "Frame %u", process->presents.items[i].frame);
        begin_event(trace, "X", "frame", bytes_of(name), THREAD_FRAMES, begin);
        write_duration(trace, begin, end - begin);
        end_event(trace);
    }
}

static void write_call_details(Trace *trace, const Call *call) {
    Json *json = &trace->json;
    const CaptureCall *facts = &call->facts;
    json_number(json, "frame_number", facts->end.frame);
    json_string(json, "type", call_type_name(trace->process, call));
    json_number(json, "calls", facts->call_count);
    if (facts->flags & (CAPTURE_CALL_CACHE_HIT | CAPTURE_CALL_CACHE_MISS))
        json_bool(json, "cache_hit", facts->flags & CAPTURE_CALL_CACHE_HIT);
    const Symbol *site = process_site((Process *)trace->process, facts->stack);
    Text place = {0};
    symbol_describe_place(site, &place);
    json_string(json, "site", must_string(&place));
    json_string(json, "function", site ? site->function : NULL);
    text_free(&place);
}

static void write_call(void *context, const Call *call) {
    Trace *trace = context;
    const CaptureCall *facts = &call->facts;
    size_t index = id_map_add(&trace->caller_index, facts->end.thread, trace->callers.count);
    if (index == trace->callers.count)
        LIST_PUSH(trace->callers)->id = facts->end.thread;
    Caller *caller = &trace->callers.items[index];
    memcpy(caller->name, facts->thread_name, sizeof caller->name);
    /* A sum of short calls may reach back over a call of another kind. */
    uint64_t begin = process_ns(trace->process, call_begin_ticks(call));
    uint64_t end = process_ns(trace->process, facts->end.ticks);
    uint64_t shown = begin > caller->latest_ns ? begin : caller->latest_ns;
    caller->latest_ns = end > shown ? end : shown;

    Bytes name = call_object_name(trace->process, call, &(bool){false});
    name = name.data ? name : bytes_of(call_type_name(trace->process, call));
    Text title = {0};
    text_printf(&title, "%s%s", call_kind_words[facts->kind], name.size ? ": " : "");
    text_append(&title, name.data, name.size);
    begin_event(trace, "X", "call", (Bytes){.data = must_string(&title), .size = title.length},
                THREAD_FIRST_CALLER + index, shown);
    json_thousandths(&trace->json, "dur", grid_duration(shown, caller->latest_ns - shown));
    json_object(&trace->json, "args");
    json_number(&trace->json, "duration_ns", end - begin);
    write_call_details(trace, call);
    end_event(trace);
    text_free(&title);
}

static void write_calls(Trace *trace) {
    calls_scan(trace->process, write_call, trace);
    for (size_t i = 0; i < trace->callers.count; i++) {
        const Caller *caller = &trace->callers.items[i];
        char name[CAPTURE_THREAD_NAME_SIZE + 32];
        snprintf(name, sizeof name, "%s (thread %u)", *caller->name ? caller->name : "Calls",
                 (unsigned)caller->id);
        write_name(trace, "thread_name", THREAD_FIRST_CALLER + i, name);
    }
    LIST_FREE(trace->callers);
    id_map_free(&trace->caller_index);
}

static void write_counter(Trace *trace, const char *name, const char *unit, const Series *series,
                          const uint64_t *values) {
    for (size_t i = 0; i < SERIES_SAMPLES; i++) {
        if (i > 0 && values[i] == values[i - 1])
            continue;
        begin_event(trace, "C", "counter", bytes_of(name), 0,
                    series->first_ns + i * series->step_ns);
        json_object(&trace->json, "args");
        json_number(&trace->json, unit, values[i]);
        end_event(trace);
    }
}

static void write_process(Trace *trace, Process *process, SpanTotals *totals) {
    trace->process = process;
    trace->has_messages = false;
    trace->pid = process->header.pid;
    if (id_map_add(&trace->pids, trace->pid, process->number) != process->number)
        trace->pid = FIRST_SPARE_PID + process->number;
    write_name(trace, "process_name", 0, process->header.program);
    write_frames(trace);
    write_spans(trace, totals);
    write_calls(trace);
    process_scan(process, write_message, trace);
    Series *series = series_make(&(Recording){.processes = {.items = &process, .count = 1}});
    write_counter(trace, "Live objects", "objects", series, series->objects);
    write_counter(trace, "Memory", "bytes", series, series->bytes);
    free(series);
}

bool export_chrome(Recording *recording, const Sheet *sheet, FILE *stream) {
    (void)sheet;
    Trace trace = {.json = {.stream = stream}};
    SpanTotals totals = {0};
    json_object(&trace.json, NULL);
    json_array(&trace.json, "traceEvents");
    for (size_t i = 0; i < recording->processes.count; i++)
        write_process(&trace, recording->processes.items[i], &totals);
    json_end_array(&trace.json);
    id_map_free(&trace.pids);
    span_totals_note(&totals, recording);
    json_string(&trace.json, "displayTimeUnit", "ms");
    json_object(&trace.json, "metadata");
    json_string(&trace.json, "gpunames", GPUNAMES_VERSION);
    json_number_or_null(&trace.json, "gpu_clock_error_ns", totals.clock.worst_error_ns,
                        totals.clock.submissions > 0);
    json_array(&trace.json, "notes");
    for (size_t i = 0; i < recording->problems.count; i++)
        json_string(&trace.json, NULL, recording->problems.items[i]);
    for (size_t i = 0; i < recording->notes.count; i++)
        json_string(&trace.json, NULL, recording->notes.items[i]);
    json_end_array(&trace.json);
    json_end_object(&trace.json);
    json_end_line(&trace.json);
    json_finish(&trace.json);
    return true;
}
