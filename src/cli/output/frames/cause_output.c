#include "cli/output/frames/cause_output.h"
#include "analysis/callers.h"
#include "base/text.h"
#include "base/units.h"
#include "cli/output/object_json.h"
#include "cli/output/table.h"
#include "model/object.h"
#include "symbols/function_names.h"

enum {
    MOST_CAUSES = 6,
    MOST_MEANWHILE = 3,
    MOST_CALLERS = 2,
    LONGEST_NAME = 80,
    SHORTEST_NAME = 4,
};

static void append_name(Text *text, const char *name, bool is_inferred, size_t longest) {
    /* That it is a pipeline goes without saying, after "compiling". */
    const char *suffix = is_inferred ? strstr(name, " (pipeline)") : NULL;
    size_t whole = suffix ? (size_t)(suffix - name) : strlen(name);
    size_t length = utf8_cut(name, whole, longest);
    text_append_string(text, is_inferred ? "~" : "");
    text_append_quoted(text, name, length);
    text_append_string(text, length < whole ? "..." : "");
}

void cause_describe_path(Text *text, const Cause *cause) {
    for (size_t i = 0; i < cause->depth; i++)
        text_printf(text, "%s%.*s", i ? "/" : "",
                    (int)utf8_cut(cause->path[i].data, cause->path[i].size, LONGEST_NAME),
                    cause->path[i].data);
}

static void append_region(Text *text, const Cause *cause, size_t longest) {
    Text path = {0};
    cause_describe_path(&path, cause);
    text_append_string(text, cause->depth ? "on the GPU in " : "on the GPU");
    if (cause->depth)
        append_name(text, path.length > longest ? cause->name : must_string(&path), false, longest);
    text_free(&path);
}

/* Appends `compiling 200 VkPipelines "Rock *"` or the like. A brief one has no type beside a name.
 */
static void append_cause(Text *text, const Cause *cause, size_t longest, bool is_brief) {
    static const char *const verbs[CAPTURE_CALL_KIND_COUNT] = {
        [CAPTURE_CALL_PIPELINE] = "compiling",    [CAPTURE_CALL_ALLOCATION] = "allocating",
        [CAPTURE_CALL_WAIT] = "waiting for",      [CAPTURE_CALL_ACQUIRE] = "acquiring from",
        [CAPTURE_CALL_PRESENT] = "presenting to",
    };
    if (cause->kind == CAUSE_GPU) {
        append_region(text, cause, longest);
        return;
    }
    text_append_string(text, verbs[cause->kind]);
    if (!cause->type)
        text_printf(text, " %s", counted(cause->object_count, "object").text);
    else if (cause->object_count > 1)
        text_printf(text, " %s x", count_text(cause->object_count).text);
    if (cause->type && (!is_brief || !cause->name))
        text_printf(text, " %.40s", cause->type);
    if (cause->name) {
        text_append_string(text, " ");
        append_name(text, cause->name, cause->is_inferred, longest);
    }
}

static void append_remarks(Text *text, const Process *process, const Cause *cause) {
    const Object *object = process_object(process, cause->object);
    if (object && cause->kind == CAPTURE_CALL_ALLOCATION && object_size(object))
        text_printf(text, " of %s", size_text(object_size(object)).text);
    if (cause->cache_hits && cause->object_count > 1)
        text_printf(text, " (%s)", counted(cause->cache_hits, "cache hit").text);
    else if (cause->cache_hits || cause->cache_misses)
        text_append_string(text, cause->cache_hits ? " (cache hit)" : " (no cache hit)");
    if (cause->has_timed_out)
        text_append_string(text, " (timed out)");
    if (cause->call_count > 1 && !cause->stack)
        text_append_string(text, ", from several stacks");
    if (cause->usual_ns)
        text_printf(text, ", usually %s", duration_text(cause->usual_ns).text);
}

void cause_describe(Text *text, const Process *process, const Cause *cause) {
    append_cause(text, cause, LONGEST_NAME, false);
    append_remarks(text, process, cause);
}

static void append_symbol(Text *text, const Symbol *symbol) {
    if (symbol->function)
        function_shorten(symbol->function, text);
    text_append_string(text, symbol->function ? " (" : "");
    symbol_describe_place(symbol, text);
    text_append_string(text, symbol->function ? ")" : "");
}

/* An engine's own wrapper is the site of all its calls, so the callers tell more. */
static void print_site(FILE *stream, Process *process, uint32_t stack) {
    size_t count;
    const Symbol *symbols = process_stack(process, stack, &count);
    if (!count)
        return;
    Text line = {0};
    const Symbol *site = process_site(process, stack);
    size_t shown = 0;
    for (const Symbol *at = site; at < symbols + count && shown <= MOST_CALLERS; at++) {
        if (at != site && caller_is_passed_over(at))
            continue;
        text_append_string(&line, shown++ ? ", from " : "from ");
        append_symbol(&line, at);
        if (at->function && strcmp(at->function, "main") == 0)
            break;
    }
    terminal_line(stream, STYLE_FAINT, "%13s%s", "", must_string(&line));
    text_free(&line);
}

static void print_cause(FILE *stream, Process *process, const Frame *frame, const Cause *cause,
                        bool is_cause) {
    Text line = {0};
    cause_describe(&line, process, cause);
    if (cause->kind == CAUSE_GPU && cause->submitted_frame != frame->number)
        text_printf(&line, ", submitted in frame %u", cause->submitted_frame);
    if (cause->kind != CAUSE_GPU && cause->thread != frame->thread) {
        text_printf(&line, ", on thread %u%s", cause->thread, *cause->thread_name ? " " : "");
        if (*cause->thread_name)
            append_name(&line, cause->thread_name, false, LONGEST_NAME);
    }
    terminal_line(stream, is_cause ? STYLE_PLAIN : STYLE_FAINT, "%10s %s",
                  duration_text(cause->ns).text, must_string(&line));
    print_site(stream, process, cause->stack);
    text_free(&line);
}

static void print_list(FILE *stream, Process *process, const FrameExplanation *explanation,
                       const CauseList *list) {
    bool are_causes = list == &explanation->causes;
    size_t most = are_causes ? MOST_CAUSES : MOST_MEANWHILE;
    uint64_t rest_ns = 0;
    for (size_t i = 0; i < list->count; i++) {
        if (i < most)
            print_cause(stream, process, &explanation->frame, &list->items[i], are_causes);
        else
            rest_ns += list->items[i].ns;
    }
    if (list->count > most)
        terminal_line(stream, STYLE_FAINT, "%10s in %s more, which --json lists",
                      duration_text(rest_ns).text, count_text(list->count - most).text);
}

static uint64_t own_excess(const FrameExplanation *explanation) {
    return excess_over(explanation->own_ns, explanation->usual_own_ns);
}

void print_frame(FILE *stream, Process *process, const FrameExplanation *explanation) {
    const Frame *frame = &explanation->frame;
    if (frame->number)
        terminal_line(stream, STYLE_STRONG, "frame %u, at %s, took %s; those around it take %s",
                      frame->number, duration_text(frame->start_ns).text,
                      duration_text(frame->duration_ns).text, duration_text(frame->usual_ns).text);
    else
        terminal_line(stream, STYLE_STRONG, "frame 0, the program's start, took %s",
                      duration_text(frame->duration_ns).text);
    if (!explanation->has_calls) {
        terminal_line(stream, STYLE_FAINT, "  the capture does not have its calls");
        return;
    }
    print_list(stream, process, explanation, &explanation->causes);
    if (own_excess(explanation) >= explanation->least_ns || !explanation->causes.count)
        terminal_line(stream, STYLE_PLAIN, "%10s in the program itself, or in untimed calls%s%s",
                      duration_text(explanation->own_ns).text, frame->number ? ", usually " : "",
                      frame->number ? duration_text(explanation->usual_own_ns).text : "");
    if (explanation->meanwhile.count)
        terminal_line(stream, STYLE_FAINT, "  meanwhile, and not known to have held it up:");
    print_list(stream, process, explanation, &explanation->meanwhile);
}

void print_frame_regions(FILE *stream, const FrameExplanation *explanation) {
    static const Column columns[] = {{.title = "GPU TIME", .aligns_right = true},
                                     {.title = "USUALLY", .aligns_right = true},
                                     {.title = "REGION"},
                                     {0}};
    if (!explanation->regions.count)
        return;
    Table table = {.stream = stream, .columns = columns, .indent = 2};
    Text path = {0};
    for (size_t i = 0; i < explanation->regions.count; i++) {
        const Cause *region = &explanation->regions.items[i];
        text_clear(&path);
        cause_describe_path(&path, region);
        table_cell(&table, STYLE_PLAIN, duration_text(region->ns).text);
        table_cell(&table, STYLE_PLAIN,
                   region->usual_ns ? duration_text(region->usual_ns).text : "-");
        table_cell(&table, STYLE_PLAIN, region->depth ? must_string(&path) : "(all submissions)");
    }
    table_finish(&table);
    text_free(&path);
}

/* A wait for the GPU says less than the region that it was for. */
const Cause *chief_cause(const FrameExplanation *explanation) {
    const CauseList *causes = &explanation->causes;
    if (!causes->count || cause_excess(causes->items) < own_excess(explanation) / 2)
        return NULL;
    for (size_t i = 1; causes->items->kind >= CAPTURE_CALL_WAIT && i < causes->count; i++)
        if (causes->items[i].kind == CAUSE_GPU && causes->items[i].name &&
            cause_excess(&causes->items[i]) >= cause_excess(causes->items) / 2)
            return &causes->items[i];
    return causes->items;
}

void print_slow_frames(FILE *stream, const SlowFrames *slow) {
    const size_t room = SUMMARY_COLUMNS - strlen("gpunames: ");
    if (!slow->worst)
        return;
    const Cause *cause = chief_cause(slow->worst);
    Text line = {0};
    text_printf(&line, "%s%s %s, took %s", counted(slow->count, "slow frame").text,
                slow->count > 1 ? "; the worst," : ", number",
                count_text(slow->worst->frame.number).text,
                duration_text(slow->worst->frame.duration_ns).text);
    size_t start = line.length;
    for (size_t longest = LONGEST_NAME; cause && longest >= SHORTEST_NAME; longest--) {
        line.length = start;
        text_printf(&line, ": %s ", duration_text(cause->ns).text);
        append_cause(&line, cause, longest, true);
        if (line.length <= room)
            break;
    }
    if (!cause && slow->worst->has_calls)
        text_printf(&line, ": %s in the program itself", duration_text(slow->worst->own_ns).text);
    terminal_line(stream, STYLE_WARNING, "%.*s", (int)(line.length <= room ? line.length : start),
                  must_string(&line));
    text_free(&line);
}

static void json_calls(Json *json, Process *process, const Cause *cause) {
    json_string(json, "type", cause->type);
    json_number_or_null(json, "object", process_id_of(process, cause->object), cause->object != 0);
    json_number(json, "objects", cause->object_count);
    json_number(json, "calls", cause->call_count);
    json_number_or_null(json, "cache_hits", cause->cache_hits,
                        cause->cache_hits || cause->cache_misses);
    json_bool(json, "timed_out", cause->has_timed_out);
    json_number(json, "thread", cause->thread);
    json_string(json, "thread_name", *cause->thread_name ? cause->thread_name : NULL);
    json_symbol(json, "site", process_site(process, cause->stack));
}

static void json_stack(Json *json, Process *process, const Cause *cause) {
    size_t count;
    const Symbol *stack = process_stack(process, cause->stack, &count);
    json_array(json, "stack");
    for (size_t i = 0; i < count; i++)
        json_symbol(json, NULL, &stack[i]);
    json_end_array(json);
}

void json_causes(Json *json, const char *key, Process *process, const CauseList *causes,
                 bool has_stacks) {
    json_array(json, key);
    for (size_t i = 0; i < causes->count; i++) {
        const Cause *cause = &causes->items[i];
        json_object(json, NULL);
        json_string(json, "kind", cause_kind_word(cause->kind));
        json_string(json, "name", cause->name);
        json_number(json, "ns", cause->ns);
        json_number(json, "usual_ns", cause->usual_ns);
        if (cause->kind == CAUSE_GPU) {
            json_path(json, "path", cause->path, cause->depth);
            json_number(json, "submitted_frame", cause->submitted_frame);
        } else {
            json_bool(json, "name_is_inferred", cause->is_inferred);
            json_calls(json, process, cause);
            if (has_stacks)
                json_stack(json, process, cause);
        }
        json_end_object(json);
    }
    json_end_array(json);
}
