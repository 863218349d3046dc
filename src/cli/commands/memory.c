#include "analysis/memory.h"
#include "base/units.h"
#include "cli/output/json.h"
#include "cli/output/table.h"
#include "cli/query.h"

enum {
    SIBLINGS_SHOWN = 20
};

static const Option *options(void) {
    static const Option list[] = {
        {"at", 0, "WHEN", MOMENT_FORMS " (default: peak, or now if it is running)"},
        {"all", 0, NULL, "list every name, not only the 20 largest of each level"},
        OPTION_JSON,
        {NULL},
    };
    return list;
}

static void begin_line(Json *json, const Process *process, const char *kind, uint64_t bytes,
                       uint64_t count) {
    json_object(json, NULL);
    json_string(json, "kind", kind);
    json_number(json, "pid", process->header.pid);
    json_number(json, "process", process->number);
    json_number(json, "bytes", bytes);
    json_number(json, "count", count);
}

static void print_json(const Process *process, const MemoryReport *report, uint64_t ticks) {
    Json json = {stdout};
    begin_line(&json, process, "total", report->allocated, report->allocation_count);
    json_number(&json, "bound", report->bound);
    if (process->summary.count && ticks &&
        ticks < process_horizon(process, CAPTURE_HISTORY_OBJECTS))
        json_bool(&json, "summarized", true);
    json_number(&json, "aliased", report->aliased);
    json_number(&json, "peak", process->header.memory_peak);
    json_number(&json, "frame", process_frame_at(process, ticks));
    json_number(&json, "at_ns",
                process_ns(process, ticks == TICKS_END ? process->last_ticks : ticks));
    json_end_line(&json);
    for (uint32_t i = 0; i < process->header.heap_count; i++) {
        const CaptureHeap *heap = &process->header.heaps[i];
        begin_line(&json, process, "heap", report->heap_bytes[i], report->heap_allocations[i]);
        json_string(&json, "adapter", heap->adapter);
        json_number(&json, "adapter_number", memory_adapter_number(process, i));
        json_number(&json, "heap", heap->index);
        json_bool(&json, "device_local", heap->flags & CAPTURE_HEAP_DEVICE_LOCAL);
        json_number_or_null(&json, "capacity", heap->capacity, heap->capacity != 0);
        json_number(&json, "peak", heap->peak);
        json_end_line(&json);
    }
    const char *path[MEMORY_MAX_DEPTH];
    for (size_t i = 0; i < report->nodes.count; i++) {
        const MemoryNode *node = &report->nodes.items[i];
        path[node->depth] = node->name;
        begin_line(&json, process, "name", node->bytes, node->count);
        json_array(&json, "path");
        for (size_t depth = 0; depth <= node->depth; depth++)
            json_string(&json, NULL, path[depth]);
        json_end_array(&json);
        json_bool(&json, "placeholder", node->is_ours);
        json_end_line(&json);
    }
    json_finish(&json);
}

static void print_heading(const Process *process, const MemoryReport *report, Moment moment,
                          uint64_t ticks) {
    Text when = {0};
    if (ticks == TICKS_END)
        text_append_string(&when, process->is_running ? "now" : "at the end");
    else
        text_printf(&when, "at %s%s, frame %u",
                    moment.kind != MOMENT_PEAK                        ? ""
                    : report->allocated < process->header.memory_peak ? "the most in kept history, "
                                                                      : "the peak, ",
                    duration_text(process_ns(process, ticks)).text,
                    process_frame_at(process, ticks));
    terminal_line(stdout, STYLE_STRONG, "%s (pid %u) %s", process->header.program,
                  process->header.pid, must_string(&when));
    text_free(&when);
    printf("%s in %s, %s of it bound; peak %s\n", size_text(report->allocated).text,
           counted(report->allocation_count, "allocation").text, size_text(report->bound).text,
           size_text(process->header.memory_peak).text);
    if (report->aliased)
        printf("%s are aliased, and counted once, for the resource that starts first\n",
               size_text(report->aliased).text);
}

static void print_heaps(const Process *process, const MemoryReport *report) {
    static const Column columns[] = {{"SIZE", true},  {"PEAK", true}, {"CAPACITY", true},
                                     {"COUNT", true}, {"HEAP"},       {"ADAPTER"},
                                     {NULL}};
    Table table = {stdout, columns, .indent = 2};
    for (uint32_t i = 0; i < process->header.heap_count; i++) {
        const CaptureHeap *heap = &process->header.heaps[i];
        table_cell(&table, STYLE_PLAIN, size_text(report->heap_bytes[i]).text);
        table_cell(&table, STYLE_PLAIN, size_text(heap->peak).text);
        table_cell(&table, STYLE_PLAIN, heap->capacity ? size_text(heap->capacity).text : NULL);
        table_cell(&table, STYLE_PLAIN, count_text(report->heap_allocations[i]).text);
        table_cellf(&table, STYLE_PLAIN, "%u, %s", heap->index,
                    heap->flags & CAPTURE_HEAP_DEVICE_LOCAL ? "device-local" : "host");
        uint32_t number = memory_adapter_number(process, i);
        if (number > 1)
            table_cellf(&table, STYLE_PLAIN, "%s #%u", heap->adapter, number);
        else
            table_cell(&table, STYLE_PLAIN, heap->adapter);
    }
    if (process->header.heap_count)
        putchar('\n');
    table_finish(&table);
}

static void add_node(Table *table, const MemoryReport *report, const MemoryNode *node) {
    table_cell(table, STYLE_PLAIN, size_text(node->bytes).text);
    table_cellf(table, STYLE_FAINT, "%.0f%%",
                report->allocated ? 100.0 * (double)node->bytes / (double)report->allocated : 0);
    table_cell(table, STYLE_PLAIN, node->count ? count_text(node->count).text : NULL);
    table_branch(table, node->is_ours ? STYLE_FAINT : STYLE_PLAIN, node->depth, node->name);
}

/* Folds the node at `*at` and its later siblings into one row, and moves past them. */
static void add_rest(Table *table, const MemoryReport *report, size_t *at) {
    MemoryNode rest = {.is_ours = true, .depth = report->nodes.items[*at].depth};
    size_t names = 0;
    for (; *at < report->nodes.count && report->nodes.items[*at].depth >= rest.depth; ++*at) {
        const MemoryNode *node = &report->nodes.items[*at];
        if (node->depth > rest.depth)
            continue;
        rest.bytes += node->bytes;
        rest.count += node->count;
        names++;
    }
    char label[128];
    snprintf(label, sizeof label, "(%s more; --all lists them)", count_text(names).text);
    rest.name = label;
    add_node(table, report, &rest);
}

static void print_names(const MemoryReport *report, bool shows_all) {
    static const Column columns[] = {
        {"SIZE", true}, {"SHARE", true}, {"COUNT", true}, {"NAME"}, {NULL}};
    Table table = {stdout, columns, .indent = 2};
    size_t siblings[MEMORY_MAX_DEPTH + 1] = {0};
    if (report->nodes.count)
        putchar('\n');
    for (size_t at = 0; at < report->nodes.count;) {
        const MemoryNode *node = &report->nodes.items[at];
        siblings[node->depth + 1] = 0;
        if (++siblings[node->depth] > SIBLINGS_SHOWN && !shows_all) {
            add_rest(&table, report, &at);
        } else {
            add_node(&table, report, node);
            at++;
        }
    }
    table_finish(&table);
}

static void print_process(Recording *recording, Process *process, Moment moment,
                          const Arguments *arguments) {
    uint64_t ticks = moment_ticks(process, moment);
    moment_note_summary(recording, process, ticks);
    MemoryReport report;
    memory_report(&report, process, ticks);
    if (arguments_option(arguments, "json")) {
        print_json(process, &report, ticks);
    } else {
        if (process->id_base)
            putchar('\n');
        print_heading(process, &report, moment, ticks);
        print_heaps(process, &report);
        print_names(&report, arguments_option(arguments, "all"));
    }
    memory_report_free(&report);
}

static int run(const Arguments *arguments) {
    const char *when = arguments_option(arguments, "at");
    Moment moment = {MOMENT_PEAK};
    if (!query_parse_moment(when, &moment))
        return EXIT_USAGE;
    Recording recording;
    if (!query_open(&recording, arguments->operands.items[0], LOAD_OBJECTS))
        return EXIT_TROUBLE;
    if (!query_check_moment(&recording, when, moment)) {
        recording_free(&recording);
        return EXIT_TROUBLE;
    }
    for (size_t i = 0; i < recording.processes.count; i++) {
        Process *process = recording.processes.items[i];
        print_process(&recording, process,
                      !when && process->is_running ? (Moment){MOMENT_END} : moment, arguments);
    }
    return query_close(&recording);
}

const Command memory_command = {
    "memory", "[CAPTURE]", "Show what holds the memory, by name and by heap", options, 1, run,
};
