#include "cli/output/refusal_output.h"
#include "base/text.h"
#include "base/units.h"
#include "cli/output/object_json.h"
#include "cli/output/table.h"
#include "model/object.h"
#include "model/stacks.h"
#include "symbols/function_names.h"

enum {
    LONGEST_LINE = 90, /* It leaves room for "gpunames: ". */
    LONGEST_HOLDER = 24,
    REFUSAL_LINES = 3,
    HOLDERS_LISTED = 10,
    RETRY_NS = 10000000,
};

/* Escaped text takes no more columns than bytes. */
static void append_cut(Text *line, const char *foreign, size_t longest) {
    Text inert = {0};
    text_append_inert(&inert, foreign, strlen(foreign));
    const char *text = must_string(&inert);
    bool is_cut = inert.length > longest;
    text_append(line, text, is_cut ? utf8_cut(text, inert.length, longest - 3) : inert.length);
    text_append_string(line, is_cut ? "..." : "");
    text_free(&inert);
}

static void print_cut(FILE *stream, Style style, Text *line) {
    Text cut = {0};
    append_cut(&cut, must_string(line), LONGEST_LINE);
    terminal_line(stream, style, "%s", must_string(&cut));
    text_free(&cut);
    text_clear(line);
}

static void append_holders(Text *line, const Refusal *refusal) {
    MemoryReport report;
    refusal_holders(&report, refusal);
    Text part = {0};
    for (size_t i = 0; i < report.tree.nodes.count && report.tree.nodes.items[i].bytes; i++) {
        const MemoryNode *node = &report.tree.nodes.items[i];
        const char *quote = node->is_ours ? "" : "\"";
        text_clear(&part);
        text_printf(&part, "%s%s",
                    i                                ? ", "
                    : refusal_is_summarized(refusal) ? ": about "
                                                     : ": ",
                    quote);
        append_cut(&part, node->name, LONGEST_HOLDER);
        text_printf(&part, "%s %s", quote, size_text(node->bytes).text);
        if (line->length + part.length > LONGEST_LINE)
            break;
        text_append_string(line, must_string(&part));
    }
    text_free(&part);
    memory_report_free(&report);
}

static void append_heap(Text *line, const Refusal *refusal) {
    const CaptureHeap *heap = refusal_heap(refusal);
    if (!heap) {
        text_append_string(line, "    its heap is not known");
        return;
    }
    text_printf(line, "    heap %u held %s", heap->index, size_text(refusal->facts.heap_used).text);
    if (refusal->facts.budget)
        text_printf(line, " of a %s budget", size_text(refusal->facts.budget).text);
    else if (heap->capacity)
        text_printf(line, " of %s", size_text(heap->capacity).text);
}

static void append_site(Text *line, const Refusal *refusal) {
    const Symbol *site = object_site(&refusal->request);
    text_append_string(line, ", at ");
    symbol_describe_place(site, line);
    if (site && site->function) {
        text_append_string(line, "  ");
        function_shorten(site->function, line);
    }
}

static void append_request(Text *line, const Refusal *refusal, uint64_t others, bool is_brief) {
    const CaptureRefusal *facts = &refusal->facts;
    text_append_string(line, "refused: ");
    if (facts->size)
        text_printf(line, "%s%s", size_text(facts->size).text, is_brief ? "" : " of ");
    if (!facts->size || !is_brief)
        text_append_string(line, object_type_name(&refusal->request));
    text_printf(line, ", %s", refusal->result);
    if (others)
        text_printf(line, ", and %s more%s", count_text(others).text,
                    facts->is_rest ? " anywhere" : "");
}

size_t print_refusal(FILE *stream, const Refusal *refusal, uint64_t others, size_t most_lines) {
    bool is_brief = most_lines < REFUSAL_LINES;
    Text line = {0};
    append_request(&line, refusal, others, is_brief);
    if (!is_brief) {
        print_cut(stream, STYLE_WARNING, &line);
        text_printf(&line, "    in frame %u", refusal->facts.at.frame);
    }
    append_site(&line, refusal);
    print_cut(stream, is_brief ? STYLE_WARNING : STYLE_PLAIN, &line);
    append_heap(&line, refusal);
    if (refusal_knows_holders(refusal))
        append_holders(&line, refusal);
    print_cut(stream, STYLE_PLAIN, &line);
    text_free(&line);
    return REFUSAL_LINES - is_brief;
}

static void print_holders(FILE *stream, const Refusal *refusal) {
    static const Column columns[] = {{.title = "SIZE", .aligns_right = true},
                                     {.title = "COUNT", .aligns_right = true},
                                     {.title = "HOLDER"},
                                     {0}};
    MemoryReport report;
    refusal_holders(&report, refusal);
    Table table = {.stream = stream, .columns = columns, .indent = 4};
    for (size_t i = 0; i < report.tree.nodes.count && i < HOLDERS_LISTED; i++) {
        const MemoryNode *node = &report.tree.nodes.items[i];
        table_cellf(&table, STYLE_PLAIN, "%s%s", refusal_is_summarized(refusal) ? "about " : "",
                    size_text(node->bytes).text);
        table_cell(&table, STYLE_PLAIN, node->count ? count_text(node->count).text : NULL);
        if (node->is_ours)
            table_cell(&table, STYLE_FAINT, node->name);
        else
            table_name(&table, node->name, false);
    }
    table_finish(&table);
    memory_report_free(&report);
}

void print_refusal_in_full(FILE *stream, const Refusal *refusal, const Refusal *before) {
    Text line = {0};
    append_request(&line, refusal, refusal->facts.count - 1, false);
    terminal_line(stream, STYLE_WARNING, "%s", must_string(&line));
    text_clear(&line);
    append_site(&line, refusal);
    terminal_line(stream, STYLE_PLAIN, "    after %s, in frame %u%s",
                  duration_text(process_ns(refusal->request.process, refusal->facts.at.ticks)).text,
                  refusal->facts.at.frame, must_string(&line));
    text_clear(&line);
    append_heap(&line, refusal);
    /* An allocator that is refused tries again at once, by another path. */
    bool is_retry = before && before->facts.heap == refusal->facts.heap &&
                    before->facts.heap_used == refusal->facts.heap_used &&
                    process_ns(refusal->request.process, refusal->facts.at.ticks) -
                            process_ns(refusal->request.process, before->facts.at.ticks) <
                        RETRY_NS;
    terminal_line(stream, STYLE_PLAIN, "%s%s", must_string(&line), is_retry ? ", as above" : "");
    text_free(&line);
    if (refusal_knows_holders(refusal) && !is_retry)
        print_holders(stream, refusal);
}

static void write_holders(Json *json, const Refusal *refusal) {
    MemoryReport report;
    refusal_holders(&report, refusal);
    json_array(json, "holders");
    for (size_t i = 0; i < report.tree.nodes.count && i < HOLDERS_LISTED; i++) {
        const MemoryNode *node = &report.tree.nodes.items[i];
        json_object(json, NULL);
        json_string(json, "name", node->name);
        json_bool(json, "placeholder", node->is_ours);
        json_number(json, "bytes", node->bytes);
        json_end_object(json);
    }
    json_end_array(json);
    json_bool(json, "summarized", refusal_is_summarized(refusal));
    memory_report_free(&report);
}

void json_refusal(Json *json, const Refusal *refusal) {
    const CaptureRefusal *facts = &refusal->facts;
    const CaptureHeap *heap = refusal_heap(refusal);
    json_string(json, "type", object_type_name(&refusal->request));
    json_string(json, "result", refusal->result);
    json_symbol(json, "site", object_site(&refusal->request));
    json_number(json, "frame", facts->at.frame);
    json_number(json, "at_ns", process_ns(refusal->request.process, facts->at.ticks));
    json_number_or_null(json, "heap", heap ? heap->index : 0, heap != NULL);
    json_number_or_null(json, "heap_bytes", facts->heap_used, heap != NULL);
    json_number_or_null(json, "budget", facts->budget, facts->budget != 0);
    json_bool(json, "rest", facts->is_rest);
    if (refusal_knows_holders(refusal))
        write_holders(json, refusal);
}
