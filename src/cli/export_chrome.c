/* Chrome's Trace Event format, which Perfetto and DevTools open. A track is a thread there. */
#include "analysis/series.h"
#include "analysis/spans.h"
#include "analysis/units.h"
#include "cli/export_formats.h"
#include "cli/message_output.h"

enum {
    THREAD_FRAMES = 1,
    THREAD_MESSAGES,
    THREAD_FIRST_QUEUE
};

typedef struct Trace {
    Json json;
    const Process *process;
    IdMap tracks; /* of the process, by queue and track */
    bool has_messages;
} Trace;

/* Leaves the event open. */
static void begin_event(Trace *trace, const char *phase, const char *category, Bytes name,
                        size_t thread, uint64_t ns) {
    Json *json = &trace->json;
    json_object(json, NULL);
    json_string(json, "ph", phase);
    json_string(json, "cat", category);
    json_text(json, "name", name.size ? name : (Bytes){"(no text)", strlen("(no text)")});
    json_number(json, "pid", trace->process->header.pid);
    json_number(json, "tid", thread);
    json_thousandths(json, "ts", ns);
    if (*phase == 'I')
        json_string(json, "s", "t");
}

static void end_event(Trace *trace) {
    json_end_object(&trace->json);
    json_end_object(&trace->json);
}

static Bytes bytes_of(const char *string) {
    return (Bytes){string, strlen(string)};
}

static void write_name(Trace *trace, const char *what, size_t thread, const char *name) {
    begin_event(trace, "M", "__metadata", bytes_of(what), thread, 0);
    json_object(&trace->json, "args");
    json_string(&trace->json, "name", name);
    end_event(trace);
}

static size_t thread_of(Trace *trace, const Span *span) {
    size_t count = trace->tracks.count;
    size_t index = id_map_add(&trace->tracks, span->queue * TRACK_COUNT + span->track, count);
    if (index == count) {
        Text name = {0};
        queue_title(trace->process, span->queue, &name);
        text_printf(&name, ": %s", track_words[span->track].title);
        write_name(trace, "thread_name", THREAD_FIRST_QUEUE + index, must_string(&name));
        text_free(&name);
    }
    return THREAD_FIRST_QUEUE + index;
}

static void write_span(void *context, const Span *span) {
    Trace *trace = context;
    size_t thread = thread_of(trace, span);
    begin_event(trace, span->is_instant ? "I" : "X", track_words[span->track].key, span->text,
                thread, span->begin_ns);
    if (!span->is_instant)
        json_thousandths(&trace->json, "dur", span->duration_ns);
    json_object(&trace->json, "args");
    json_number(&trace->json, "frame_number", span->frame);
    char color[8];
    color_text(span->color, color);
    if (*color)
        json_string(&trace->json, "color", color);
    end_event(trace);
}

static bool write_message(void *context, CaptureRecordKind kind, Bytes content) {
    Trace *trace = context;
    LoggedMessage message = {trace->process};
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
        json_thousandths(&trace->json, "dur", end - begin);
        json_object(&trace->json, "args");
        end_event(trace);
    }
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
    write_name(trace, "process_name", 0, process->header.program);
    write_frames(trace);
    spans_scan(process, write_span, trace, totals);
    process_scan(process, write_message, trace);
    Series *series = series_make(&(Recording){.processes = {&process, 1}});
    write_counter(trace, "Live objects", "objects", series, series->objects);
    write_counter(trace, "Memory", "bytes", series, series->bytes);
    free(series);
    id_map_free(&trace->tracks);
}

bool export_chrome(Recording *recording, const Sheet *sheet, FILE *stream) {
    (void)sheet;
    Trace trace = {{stream}};
    SpanTotals totals = {0};
    json_object(&trace.json, NULL);
    json_array(&trace.json, "traceEvents");
    for (size_t i = 0; i < recording->processes.count; i++)
        write_process(&trace, recording->processes.items[i], &totals);
    json_end_array(&trace.json);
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
