#include "analysis/callers.h"
#include "analysis/memory/gaps.h"
#include "base/pattern.h"
#include "base/say.h"
#include "base/text.h"
#include "base/units.h"
#include "cli/output/object_json.h"
#include "cli/output/refusal_output.h"
#include "cli/output/table.h"
#include "cli/query.h"
#include "cli/wrappers_option.h"
#include "model/kinds.h"
#include "model/object.h"
#include "model/stacks.h"
#include "symbols/function_names.h"

enum {
    SIBLINGS_SHOWN = 20,
    GAPS_SHOWN = 8,
    LONGEST_IN_CHAIN = 32,
};

/* All that is said of one process. */
typedef struct Answer {
    MemoryReport report;
    Gaps gaps;
    MemoryLimits limits;
} Answer;

static const Option *options(void) {
    static const Option list[] = {
        {.name = "at",
         .value_name = "WHEN",
         .help = MOMENT_FORMS " (default: peak, or now if it is running)"},
        {.name = "by",
         .value_name = "WHAT",
         .help = "name, kind or caller (default: name, then kind where there is none)"},
        {.name = "all", .help = "list every name, caller and gap, not only the largest"},
        OPTION_WRAPPERS,
        OPTION_JSON,
        {0},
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

static void write_gap(Json *json, const Process *process, const Gap *gap) {
    begin_line(json, process, "gap", gap->bytes, 1);
    json_number(json, "memory", object_capture_id(gap->memory));
    json_number(json, "offset", gap->offset);
    json_string(json, "last_name", object_best_name(gap->last));
    json_number(json, "last_id", object_capture_id(gap->last));
    json_string(json, "last_type", object_type_name(gap->last));
    json_string(json, "last_kind", object_kind(gap->last));
    json_symbol(json, "last_site", object_site(gap->last));
    json_number(json, "freed_ns", process_ns(process, gap->freed_ticks));
    json_end_line(json);
}

static void print_json(const Process *process, const Answer *answer, uint64_t ticks) {
    const MemoryReport *report = &answer->report;
    Json json = {.stream = stdout};
    begin_line(&json, process, "total", report->allocated, report->allocation_count);
    json_number(&json, "bound", report->bound);
    if (process->summary.count && ticks &&
        ticks < process_horizon(process, CAPTURE_HISTORY_OBJECTS))
        json_bool(&json, "summarized", true);
    json_number(&json, "aliased", report->aliased);
    json_number(&json, "imported", report->imported);
    json_number(&json, "never_used", answer->gaps.never_used);
    json_number(&json, "freed", answer->gaps.freed);
    json_number(&json, "unbound_unknown", answer->gaps.unknown);
    json_number(&json, "largest_unbound", answer->gaps.largest_unbound);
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
        json_string(&json, "use", memory_heap_word(heap));
        json_number_or_null(&json, "capacity", heap->capacity, heap->capacity != 0);
        json_number(&json, "peak", heap->peak);
        json_number_or_null(&json, "budget", answer->limits.budgets[i],
                            answer->limits.budgets[i] != 0);
        json_end_line(&json);
    }
    const char *path[MEMORY_MAX_DEPTH];
    for (size_t i = 0; i < report->tree.nodes.count; i++) {
        const MemoryNode *node = &report->tree.nodes.items[i];
        path[node->depth] = node->name;
        begin_line(&json, process, "name", node->bytes, node->count);
        json_array(&json, "path");
        for (size_t depth = 0; depth <= node->depth; depth++)
            json_string(&json, NULL, path[depth]);
        json_end_array(&json);
        json_bool(&json, "placeholder", node->is_ours);
        json_end_line(&json);
    }
    for (size_t i = 0; i < answer->gaps.list.count; i++)
        write_gap(&json, process, &answer->gaps.list.items[i]);
    for (size_t i = 0; i < answer->limits.refusals.count; i++) {
        const Refusal *refusal = &answer->limits.refusals.items[i];
        begin_line(&json, process, "refused", refusal->facts.size, refusal->facts.count);
        json_refusal(&json, refusal);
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
        printf("%s are aliased, and counted once, for a named resource if there is one\n",
               size_text(report->aliased).text);
    if (report->imported)
        printf("%s are imported, and so were allocated elsewhere\n",
               size_text(report->imported).text);
}

static void print_heaps(const Process *process, const MemoryReport *report,
                        const uint64_t *budgets) {
    static const Column columns[] = {{.title = "SIZE", .aligns_right = true},
                                     {.title = "PEAK", .aligns_right = true},
                                     {.title = "BUDGET", .aligns_right = true},
                                     {.title = "CAPACITY", .aligns_right = true},
                                     {.title = "COUNT", .aligns_right = true},
                                     {.title = "HEAP"},
                                     {.title = "ADAPTER"},
                                     {0}};
    Table table = {.stream = stdout, .columns = columns, .indent = 2};
    for (uint32_t i = 0; i < process->header.heap_count; i++) {
        const CaptureHeap *heap = &process->header.heaps[i];
        table_cell(&table, STYLE_PLAIN, size_text(report->heap_bytes[i]).text);
        table_cell(&table, STYLE_PLAIN, size_text(heap->peak).text);
        table_cell(&table, heap->peak > budgets[i] ? STYLE_WARNING : STYLE_PLAIN,
                   budgets[i] ? size_text(budgets[i]).text : NULL);
        table_cell(&table, STYLE_PLAIN, heap->capacity ? size_text(heap->capacity).text : NULL);
        table_cell(&table, STYLE_PLAIN, count_text(report->heap_allocations[i]).text);
        table_cellf(&table, STYLE_PLAIN, "%u, %s", heap->index, memory_heap_word(heap));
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
static void add_rest(Table *table, const MemoryReport *report, size_t *at, size_t indent) {
    MemoryNode rest = {.is_ours = true, .depth = report->tree.nodes.items[*at].depth};
    size_t names = 0;
    for (; *at < report->tree.nodes.count && report->tree.nodes.items[*at].depth >= rest.depth;
         ++*at) {
        const MemoryNode *node = &report->tree.nodes.items[*at];
        if (node->depth > rest.depth)
            continue;
        rest.bytes += node->bytes;
        rest.count += node->count;
        names++;
    }
    char label[128];
    snprintf(label, sizeof label, "(%s more; --all lists them)", count_text(names).text);
    rest.name = label;
    rest.depth = indent;
    add_node(table, report, &rest);
}

/* Whether the node after this one is its only child, and has all of its bytes. */
static bool passes_all_on(const MemoryTree *tree, size_t at) {
    const MemoryNode *node = &tree->nodes.items[at];
    return at + 1 < tree->nodes.count && node[1].parent == at && node[1].bytes == node->bytes &&
           node[1].count == node->count;
}

/* Makes one row of a chain of calls that does not branch, and returns the chain's last node. The
 * row names the chain's start, and its last two nodes, which tell most. */
static size_t add_chain(Table *table, const MemoryReport *report, size_t first, size_t depth) {
    const MemoryNode *nodes = report->tree.nodes.items;
    size_t last = first;
    while (passes_all_on(&report->tree, last))
        last++;
    Text label = {0};
    for (size_t at = first; at <= last; at++) {
        if (at == first + 1 && last - first > 3) {
            text_printf(&label, " > (%zu more)", last - first - 2);
            at = last - 1;
        }
        size_t length = strlen(nodes[at].name);
        bool is_cut = at < last && length > LONGEST_IN_CHAIN;
        text_append_string(&label, at == first ? "" : " > ");
        text_append(&label, nodes[at].name,
                    is_cut ? utf8_cut(nodes[at].name, length, LONGEST_IN_CHAIN - 3) : length);
        text_append_string(&label, is_cut ? "..." : "");
    }
    MemoryNode row = nodes[first];
    row.name = must_string(&label);
    row.depth = depth;
    add_node(table, report, &row);
    text_free(&label);
    return last;
}

/* The same for the folders of a name such as "../src/renderer.c:711". */
static size_t add_folders(Table *table, const MemoryReport *report, size_t at, size_t depth) {
    const MemoryNode *nodes = report->tree.nodes.items;
    MemoryNode row = nodes[at];
    Text label = {0};
    text_append_string(&label, row.name);
    while (!row.is_ours && passes_all_on(&report->tree, at) && !nodes[at + 1].is_ours)
        text_printf(&label, "/%s", nodes[++at].name);
    row.name = must_string(&label);
    row.depth = depth;
    add_node(table, report, &row);
    text_free(&label);
    return at;
}

static void print_tree(const MemoryReport *report, bool shows_all) {
    const MemoryTree *tree = &report->tree;
    const Column columns[] = {{.title = "SIZE", .aligns_right = true},
                              {.title = "SHARE", .aligns_right = true},
                              {.title = "COUNT", .aligns_right = true},
                              {.title = tree->axis == MEMORY_BY_KIND     ? "KIND"
                                        : tree->axis == MEMORY_BY_CALLER ? "CALLER"
                                                                         : "NAME"},
                              {0}};
    Table table = {.stream = stdout, .columns = columns, .indent = 2};
    /* Both are by the depth of a node. Chains make the indent less than that. */
    size_t siblings[MEMORY_MAX_DEPTH + 1] = {0};
    size_t indents[MEMORY_MAX_DEPTH + 1] = {0};
    if (tree->nodes.count)
        putchar('\n');
    for (size_t at = 0; at < tree->nodes.count;) {
        size_t depth = tree->nodes.items[at].depth;
        size_t indent = indents[depth];
        if (++siblings[depth] > SIBLINGS_SHOWN && !shows_all) {
            add_rest(&table, report, &at, indent);
            continue;
        }
        if (shows_all)
            add_node(&table, report, &tree->nodes.items[at]);
        else if (tree->axis == MEMORY_BY_CALLER)
            at = add_chain(&table, report, at, indent);
        else
            at = add_folders(&table, report, at, indent);
        depth = tree->nodes.items[at++].depth;
        siblings[depth + 1] = 0;
        indents[depth + 1] = indent + 1;
    }
    table_finish(&table);
}

/* An engine's own createBuffer is the site of everything, so its caller is shown too. */
static void add_maker(Table *table, const Object *resource) {
    const Symbol *site = object_site(resource);
    const Symbol *caller = object_caller(resource);
    Text text = {0};
    symbol_describe_place(site, &text);
    table_cell(table, STYLE_PLAIN, must_string(&text));
    text_clear(&text);
    if (site && site->function)
        function_shorten(site->function, &text);
    if (caller && caller->function) {
        text_append_string(&text, text.length ? " < " : "< ");
        function_shorten(caller->function, &text);
    }
    table_cell(table, STYLE_PLAIN, must_string(&text));
    text_free(&text);
}

static void add_gaps(Table *table, const GapGroup *group) {
    const Object *last = group->largest->last;
    const char *name = object_best_name(last);
    Text pattern = {0};
    if (name && !group->has_one_name)
        pattern_append(&pattern, (Bytes){.data = name, .size = strlen(name)});
    table_cell(table, STYLE_PLAIN, size_text(group->bytes).text);
    table_cell(table, STYLE_PLAIN, count_text(group->count).text);
    table_cell(table, STYLE_PLAIN, size_text(group->largest->bytes).text);
    table_cell(table, STYLE_PLAIN,
               duration_text(process_ns(last->process, group->oldest_ticks)).text);
    if (name)
        table_name(table, pattern.length ? must_string(&pattern) : name, !last->name);
    else
        table_cell(table, STYLE_FAINT,
                   object_kind(last) ? object_kind(last) : object_type_name(last));
    add_maker(table, last);
    text_free(&pattern);
}

static void print_gaps(const Gaps *gaps, bool shows_all) {
    static const Column columns[] = {{.title = "FREED", .aligns_right = true},
                                     {.title = "GAPS", .aligns_right = true},
                                     {.title = "LARGEST", .aligns_right = true},
                                     {.title = "SINCE", .aligns_right = true},
                                     {.title = "LAST HELD"},
                                     {.title = "SITE"},
                                     {.title = "FUNCTION"},
                                     {0}};
    if (!gaps->never_used && !gaps->freed && !gaps->unknown)
        return;
    putchar('\n');
    if (gaps->never_used || gaps->freed)
        printf("not bound: %s never used, %s freed; the longest unbound range is %s\n",
               size_text(gaps->never_used).text, size_text(gaps->freed).text,
               size_text(gaps->largest_unbound).text);
    if (gaps->unknown)
        printf("not bound: %s of unknown use, because %s\n", size_text(gaps->unknown).text,
               gaps->why_unknown);
    GapGroups groups = gaps_group(gaps);
    Table table = {.stream = stdout, .columns = columns, .indent = 2};
    size_t shown = shows_all || groups.count < GAPS_SHOWN ? groups.count : GAPS_SHOWN;
    for (size_t i = 0; i < shown; i++)
        add_gaps(&table, &groups.items[i]);
    table_finish(&table);
    if (shown < groups.count)
        printf("  (%s more; --all lists them)\n", count_text(groups.count - shown).text);
    free(groups.items);
}

static void print_process(Recording *recording, Process *process, Moment moment, MemoryAxis axis,
                          const Arguments *arguments) {
    uint64_t ticks = moment_ticks(process, moment);
    moment_note_summary(recording, process, ticks);
    bool is_json = arguments_option(arguments, "json");
    /* Scripts get the same names from a capture of format 1 as they always have. */
    if (is_json && axis == MEMORY_BY_DEFAULT && process->header.version == 1)
        axis = MEMORY_BY_NAME;
    Answer answer = {.limits = memory_limits(process)};
    memory_report_for(&answer.report, process, (MemoryQuestion){.ticks = ticks, .axis = axis});
    answer.gaps = gaps_find(&answer.report, process, ticks);
    if (is_json) {
        print_json(process, &answer, ticks);
    } else {
        if (process->id_base)
            putchar('\n');
        print_heading(process, &answer.report, moment, ticks);
        print_heaps(process, &answer.report, answer.limits.budgets);
        if (axis != MEMORY_BY_CALLER && !arguments_option(arguments, "all"))
            memory_tree_fold(&answer.report.tree, SIBLINGS_SHOWN);
        print_tree(&answer.report, arguments_option(arguments, "all"));
        print_gaps(&answer.gaps, arguments_option(arguments, "all"));
        for (size_t i = 0; i < answer.limits.refusals.count; i++) {
            const Refusal *refusal = &answer.limits.refusals.items[i];
            putchar('\n');
            print_refusal_in_full(stdout, refusal, i ? refusal - 1 : NULL);
        }
    }
    free(answer.limits.refusals.items);
    free(answer.gaps.list.items);
    memory_report_free(&answer.report);
}

static bool parse_axis(const char *word, MemoryAxis *axis) {
    *axis = !word                         ? MEMORY_BY_DEFAULT
            : strcmp(word, "name") == 0   ? MEMORY_BY_NAME
            : strcmp(word, "kind") == 0   ? MEMORY_BY_KIND
            : strcmp(word, "caller") == 0 ? MEMORY_BY_CALLER
                                          : MEMORY_BY_DEFAULT;
    if (!word || *axis != MEMORY_BY_DEFAULT)
        return true;
    say("--by cannot be \"%s\"; allowed: name, kind, caller", word);
    return false;
}

static int run(const Arguments *arguments) {
    const char *when = arguments_option(arguments, "at");
    Moment moment = {.kind = MOMENT_PEAK};
    MemoryAxis axis;
    if (!query_parse_moment(when, &moment) || !parse_axis(arguments_option(arguments, "by"), &axis))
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
                      !when && process->is_running ? (Moment){.kind = MOMENT_END} : moment, axis,
                      arguments);
    }
    return query_close(&recording);
}

const Command memory_command = {
    .name = "memory",
    .operands = "[CAPTURE]",
    .summary = "Show what holds the memory, by name, kind or caller",
    .options = options,
    .max_operands = 1,
    .run = run,
};
