#include "cli/output/exports/sheets.h"
#include "analysis/findings.h"
#include "analysis/labels/labels.h"
#include "analysis/spans.h"
#include "base/activity.h"
#include "base/units.h"
#include "cli/output/exports/frame_sheets.h"
#include "cli/output/exports/memory_sheets.h"
#include "cli/output/json.h"
#include "cli/output/object_fields.h"
#include "model/messages.h"
#include "model/object.h"
#include "model/stacks.h"
#include "model/summary.h"
#include "model/tags.h"

enum {
    ROWS_PER_PROGRESS = 4096
};

static void put_field(RowSink *sink, ValueType type, FieldValue value) {
    if (value.is_null)
        put_string(sink, NULL);
    else if (type == VALUE_NUMBER)
        sink->number(sink, value.number);
    else if (type == VALUE_HANDLE)
        put_string(sink, handle_text(value.number).text);
    else
        put_string(sink, value.text);
}

static void object_row(RowSink *sink, const Object *object) {
    Text scratch = {0};
    for (const ObjectField *field = object_fields; field->name; field++) {
        if (!(field->outputs & IN_SHEET))
            continue;
        if (field->type == VALUE_SITE)
            put_symbol(sink, object_site(object));
        else
            put_field(sink, field->type, field->read(object, &scratch));
    }
    text_free(&scratch);
    sink->end_row(sink);
}

static void append_object_columns(Text *columns) {
    for (const ObjectField *field = object_fields; field->name; field++) {
        if (!(field->outputs & IN_SHEET))
            continue;
        const char *name = field->name;
        text_append_string(columns, field == object_fields ? "" : ", ");
        if (field->type == VALUE_SITE)
            text_printf(columns, "%s_function TEXT, %s_file TEXT, %s_line INTEGER, %s_module TEXT",
                        name, name, name, name);
        else
            text_printf(columns, "%s %s", name, field->type == VALUE_NUMBER ? "INTEGER" : "TEXT");
    }
}

static void tag_rows(RowSink *sink, const Object *object) {
    Tags tags = {0};
    object_tags(object, &tags);
    for (size_t i = 0; i < tags.count; i++) {
        Json hex = {0};
        json_hex(&hex, NULL, tags.items[i].data);
        sink->number(sink, object_capture_id(object));
        put_string(sink, tags.items[i].key);
        sink->number(sink, tags.items[i].data.size);
        sink->text(sink, (Bytes){.data = hex.text.bytes + 1, .size = hex.text.length - 2});
        sink->text(sink, tags.items[i].text);
        sink->end_row(sink);
        json_finish(&hex);
    }
    free(tags.items);
}

static void binding_rows(RowSink *sink, const Object *object) {
    Bindings bindings = bindings_last(object);
    for (size_t i = 0; i < bindings.count; i++) {
        const Binding *binding = &bindings.items[i];
        sink->number(sink, object_capture_id(object));
        put_if(sink, process_id_of(object->process, binding->memory_id), binding->memory_id != 0);
        sink->number(sink, binding->offset);
        sink->number(sink, binding->size);
        sink->end_row(sink);
    }
    free(bindings.items);
}

static void stack_rows(RowSink *sink, const Object *object) {
    size_t count = 0;
    const Symbol *stack = object_stack(object, &count);
    for (size_t i = 0; i < count; i++) {
        sink->number(sink, object_capture_id(object));
        sink->number(sink, i);
        put_symbol(sink, &stack[i]);
        sink->end_row(sink);
    }
}

static void process_row(RowSink *sink, const Process *process) {
    sink->number(sink, process->header.pid);
    put_string(sink, process->header.program);
    put_string(sink, process->header.command_line);
    put_string(sink, process_api_word(process));
    sink->number(sink, process->is_running);
    sink->number(sink, process->header.frames);
    sink->number(sink, process->header.memory_peak);
    sink->number(sink, process->number);
    sink->end_row(sink);
}

static void earlier_name_rows(RowSink *sink, const Process *process) {
    for (size_t i = 0; i < process->earlier_names.count; i++) {
        const EarlierName *earlier = &process->earlier_names.items[i];
        sink->number(sink, process_id_of(process, earlier->facts.id));
        put_string(sink, earlier->name);
        sink->number(sink, earlier->facts.frame);
        sink->end_row(sink);
    }
}

static void object_group_rows(RowSink *sink, const Process *process) {
    ObjectList groups = {0};
    summary_objects_ever((Process *)process, &groups);
    for (size_t i = 0; i < groups.count; i++) {
        const Object *group = groups.items[i];
        put_string(sink, object_type_name(group));
        put_string(sink, group->name);
        sink->number(sink, object_count(group));
        sink->number(sink, object_size(group));
        sink->number(sink, process_ns(process, group->facts.created.ticks));
        sink->number(sink, process_ns(process, group->ended.ticks));
        put_symbol(sink, object_site(group));
        sink->number(sink, process->number);
        sink->end_row(sink);
    }
    free(groups.items);
}

static void span_row(void *context, const Span *span) {
    RowSink *sink = context;
    sink->number(sink, process_id_of(span->process, span->queue));
    put_string(sink, track_words[span->track].key);
    sink->text(sink, span->text);
    sink->number(sink, span->depth);
    sink->number(sink, span->frame);
    sink->number(sink, span->begin_ns);
    put_if(sink, span->duration_ns, !span->is_instant);
    sink->number(sink, span->is_automatic);
    sink->end_row(sink);
}

static void span_rows(RowSink *sink, const Process *process) {
    spans_scan(process, span_row, sink, &(SpanTotals){0});
}

static void label_rows(RowSink *sink, const Recording *recording) {
    LabelTree tree;
    label_tree_make(&tree, recording, EVERY_FRAME, LABELS_AS_RECORDED);
    for (size_t i = 0; i < tree.nodes.count; i++) {
        const LabelNode *node = &tree.nodes.items[i];
        const LabelTimes *times = node->times ? node->times : &(LabelTimes){0};
        sink->number(sink, i + 1);
        put_if(sink, node->parent + 1, node->parent != NOT_FOUND);
        put_string(sink, label_kind_words[node->kind]);
        sink->text(sink, node->text);
        sink->number(sink, node->count);
        sink->number(sink, times->timed);
        const uint64_t values[] = {times->total,  times->self, times->min,
                                   times->median, times->p95,  times->max};
        for (size_t at = 0; at < sizeof values / sizeof *values; at++)
            put_if(sink, values[at], at == 1 ? times->has_self : times->timed > 0);
        sink->number(sink, node->is_summary);
        sink->number(sink, node->automatic != 0);
        sink->end_row(sink);
    }
    label_tree_free(&tree);
}

static void message_row(RowSink *sink, const LoggedMessage *message, size_t number) {
    sink->number(sink, number);
    sink->number(sink, message->process->header.pid);
    sink->text(sink, message->id);
    put_string(sink, severity_words[message->facts.severity]);
    sink->text(sink, message->text);
    sink->number(sink, message->count);
    sink->number(sink, message->facts.at.frame);
    sink->number(sink, message->last.frame);
    sink->number(sink, message->process->number);
    sink->number(sink, message->likeness != CAPTURE_LIKENESS_EQUAL);
    sink->end_row(sink);
}

static void mention_rows(RowSink *sink, const LoggedMessage *message, size_t number) {
    Bytes blocks = message->blocks;
    for (MessageObject mention; message_next_object(message, &blocks, &mention);) {
        sink->number(sink, number);
        put_if(sink, process_id_of(message->process, mention.facts.object.id),
               mention.facts.object.id != 0);
        put_string(sink, handle_text(mention.facts.object.handle).text);
        sink->text(sink, mention.name.size ? mention.name : (Bytes){0});
        sink->end_row(sink);
    }
}

static void for_each_message(RowSink *sink, const Recording *recording,
                             void (*write)(RowSink *, const LoggedMessage *, size_t)) {
    MessageLog log;
    message_log_make(&log, recording, CAPTURE_SEVERITY_VERBOSE, FOLD_EQUAL);
    for (size_t i = 0; i < log.list.count; i++)
        write(sink, &log.list.items[i], i + 1);
    message_log_free(&log);
}

static void message_rows(RowSink *sink, const Recording *recording) {
    for_each_message(sink, recording, message_row);
}

static void message_object_rows(RowSink *sink, const Recording *recording) {
    for_each_message(sink, recording, mention_rows);
}

static void object_finding_row(RowSink *sink, FindingKind kind, const Object *object,
                               uint64_t count) {
    put_string(sink, finding_words[kind]);
    put_string(sink, object_best_name(object));
    sink->number(sink, count);
    put_if(sink, object_capture_id(object), !object->summarized_count);
    put_string(sink, NULL);
    sink->number(sink, object->process->number);
    sink->end_row(sink);
}

/* `message` is NULL for errors of which the capture has only the count. */
static void error_finding_row(RowSink *sink, const LoggedMessage *message, size_t number,
                              uint64_t count) {
    put_string(sink, finding_words[FINDING_ERRORS]);
    sink->text(sink, message ? message->id : (Bytes){0});
    sink->number(sink, count);
    put_string(sink, NULL);
    put_if(sink, number, message != NULL);
    put_if(sink, message ? message->process->number : 0, message != NULL);
    sink->end_row(sink);
}

/* It goes through the whole log, since a message's number is its place there. */
static void error_finding_rows(RowSink *sink, const Recording *recording,
                               const Findings *findings) {
    uint64_t listed = 0;
    MessageLog log;
    message_log_make(&log, recording, CAPTURE_SEVERITY_VERBOSE, FOLD_EQUAL);
    for (size_t i = 0; i < log.list.count; i++) {
        const LoggedMessage *message = &log.list.items[i];
        if (!findings_is_error(recording, message))
            continue;
        error_finding_row(sink, message, i + 1, message->count);
        listed += message->count;
    }
    message_log_free(&log);
    if (findings->counts[FINDING_ERRORS] > listed)
        error_finding_row(sink, NULL, 0, findings->counts[FINDING_ERRORS] - listed);
}

static void refusal_finding_row(RowSink *sink, const Refusal *refusal) {
    put_string(sink, finding_words[FINDING_REFUSED]);
    put_string(sink, refusal->result);
    sink->number(sink, refusal->facts.count);
    put_string(sink, NULL);
    put_string(sink, NULL);
    sink->number(sink, refusal->request.process->number);
    sink->end_row(sink);
}

static void finding_rows(RowSink *sink, const Recording *recording) {
    Findings findings;
    findings_make(&findings, recording, FINDING_BIT(FINDING_KIND_COUNT) - 1, NULL);
    for (FindingKind kind = 0; kind < FINDING_KIND_COUNT; kind++)
        for (size_t i = 0; i < findings.objects[kind].count; i++)
            object_finding_row(sink, kind, findings.objects[kind].items[i],
                               object_count(findings.objects[kind].items[i]));
    for (size_t i = 0; i < findings.growth.groups.count; i++)
        object_finding_row(sink, FINDING_GROWTH, findings.growth.groups.items[i].group.first,
                           findings.growth.groups.items[i].count_change);
    if (findings.counts[FINDING_ERRORS])
        error_finding_rows(sink, recording, &findings);
    for (size_t i = 0; i < findings.refusals.count; i++)
        refusal_finding_row(sink, &findings.refusals.items[i]);
    findings_free(&findings);
}

static void note_rows(RowSink *sink, const Recording *recording) {
    const StringList *lists[] = {&recording->problems, &recording->notes};
    for (size_t at = 0; at < 2; at++) {
        for (size_t i = 0; i < lists[at]->count; i++) {
            put_string(sink, lists[at]->items[i]);
            sink->end_row(sink);
        }
    }
}

const Sheet sheets[] = {
    {.name = "objects", .of_object = object_row},
    {.name = "tags",
     .columns = "object INTEGER, key TEXT, size INTEGER, hex TEXT, text TEXT",
     .of_object = tag_rows},
    {.name = "bindings",
     .columns = "object INTEGER, memory INTEGER, offset INTEGER, size INTEGER",
     .of_object = binding_rows},
    {.name = "stacks",
     .columns =
         "object INTEGER, depth INTEGER, function TEXT, file TEXT, line INTEGER, module TEXT",
     .of_object = stack_rows},
    {.name = "earlier_names",
     .columns = "object INTEGER, name TEXT, until_frame INTEGER",
     .of_process = earlier_name_rows},
    {.name = "messages",
     .columns = "number INTEGER, pid INTEGER, id TEXT, severity TEXT, text TEXT, count INTEGER, "
                "first_frame "
                "INTEGER, last_frame INTEGER, process INTEGER, summarized INTEGER",
     .of_recording = message_rows},
    {.name = "message_objects",
     .columns = "message INTEGER, object INTEGER, handle TEXT, name TEXT",
     .of_recording = message_object_rows},
    {.name = "labels",
     .columns =
         "id INTEGER, parent INTEGER, kind TEXT, name TEXT, count INTEGER, timed INTEGER, total_ns "
         "INTEGER, self_ns INTEGER, min_ns INTEGER, median_ns INTEGER, p95_ns INTEGER, max_ns "
         "INTEGER, summary INTEGER, automatic INTEGER",
     .of_recording = label_rows},
    {.name = "spans",
     .columns =
         "queue INTEGER, track TEXT, name TEXT, depth INTEGER, frame INTEGER, begin_ns INTEGER, "
         "duration_ns INTEGER, automatic INTEGER",
     .of_process = span_rows},
    {.name = "frames", .columns = FRAME_COLUMNS, .of_process = frame_rows},
    {.name = "frame_causes", .columns = CAUSE_COLUMNS, .of_process = cause_rows},
    {.name = "calls", .columns = CALL_COLUMNS, .of_process = call_rows},
    {.name = "churn", .columns = CHURN_COLUMNS, .of_recording = churn_rows},
    {.name = "processes",
     .columns =
         "pid INTEGER, program TEXT, command_line TEXT, api TEXT, running INTEGER, frames INTEGER, "
         "peak_bytes INTEGER, process INTEGER",
     .of_process = process_row},
    {.name = "object_groups",
     .columns = "type TEXT, name TEXT, count INTEGER, bytes INTEGER, first_ns INTEGER, last_ns "
                "INTEGER, site_function TEXT, site_file TEXT, site_line INTEGER, site_module TEXT, "
                "process INTEGER",
     .of_process = object_group_rows},
    {.name = "findings",
     .columns =
         "kind TEXT, name TEXT, count INTEGER, object INTEGER, message INTEGER, process INTEGER",
     .of_recording = finding_rows},
    {.name = "heaps", .columns = HEAP_COLUMNS, .of_process = heap_rows},
    {.name = "gaps", .columns = GAP_COLUMNS, .of_process = gap_rows},
    {.name = "refusals", .columns = REFUSAL_COLUMNS, .of_process = refusal_rows},
    {.name = "refusal_holders", .columns = HOLDER_COLUMNS, .of_process = holder_rows},
    {.name = "notes", .columns = "text TEXT", .of_recording = note_rows},
    {0},
};

void sheet_columns(const Sheet *sheet, Text *columns) {
    if (sheet->columns)
        text_append_string(columns, sheet->columns);
    else
        append_object_columns(columns);
}

void sheet_write(const Sheet *sheet, RowSink *sink, const Recording *recording) {
    if (sheet->of_recording)
        sheet->of_recording(sink, recording);
    for (size_t i = 0; sheet->of_process && i < recording->processes.count; i++)
        sheet->of_process(sink, recording->processes.items[i]);
    if (!sheet->of_object)
        return;
    ObjectList all = recording_objects(recording);
    for (size_t i = 0; i < all.count; i++) {
        if (i % ROWS_PER_PROGRESS == 0)
            activity_report("writing objects", i);
        sheet->of_object(sink, all.items[i]);
    }
    free(all.items);
}
