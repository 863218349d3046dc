#include "base/units.h"
#include "cli/output/json.h"
#include "cli/output/table.h"
#include "cli/query.h"
#include "cli/symbols_option.h"

static const Option *options(void) {
    static const Option list[] = {OPTION_DEBUGINFOD, OPTION_JSON, {0}};
    return list;
}

/* How many of a module's addresses have at least that detail. */
static uint64_t count_with(const ModuleTally *module, FrameDetail least) {
    uint64_t count = 0;
    for (int detail = (int)least; detail <= FRAME_DETAIL_WHOLE; detail++)
        count += module->counts[detail];
    return count;
}

static void print_json(const Symbolizing *result) {
    Json json = {.stream = stdout};
    for (size_t i = 0; i < result->modules.count; i++) {
        const ModuleTally *module = &result->modules.items[i];
        json_object(&json, NULL);
        json_string(&json, "module", module->path);
        json_number(&json, "frames", count_with(module, FRAME_DETAIL_NONE));
        json_number(&json, "functions", count_with(module, FRAME_DETAIL_FUNCTION));
        json_number(&json, "lines", count_with(module, FRAME_DETAIL_NO_INLINING));
        json_string(&json, "problem", module->problem);
        json_end_line(&json);
    }
    json_finish(&json);
}

static void print_table(const Symbolizing *result) {
    static const Column columns[] = {
        {.title = "FRAMES", .aligns_right = true},
        {.title = "FUNCTIONS", .aligns_right = true},
        {.title = "LINES", .aligns_right = true},
        {.title = "MODULE"},
        {0},
    };
    Table table = {.stream = stdout, .columns = columns};
    for (size_t i = 0; i < result->modules.count; i++) {
        const ModuleTally *module = &result->modules.items[i];
        for (int least = FRAME_DETAIL_NONE; least <= FRAME_DETAIL_NO_INLINING; least++)
            table_cell(&table, STYLE_PLAIN,
                       count_text(count_with(module, (FrameDetail)least)).text);
        table_cell(&table, STYLE_PLAIN, module->path);
    }
    table_finish(&table);
    terminal_line(stdout, STYLE_PLAIN, "stored %s", counted(result->stored_count, "frame").text);
    for (size_t i = 0; i < result->modules.count; i++)
        if (result->modules.items[i].problem)
            terminal_line(stderr, STYLE_WARNING, "note: %s: %s", result->modules.items[i].path,
                          result->modules.items[i].problem);
}

static bool print_failures(const Symbolizing *result) {
    for (size_t i = 0; i < result->unread.count; i++)
        terminal_line(stderr, STYLE_BAD, "%s", result->unread.items[i]);
    for (size_t i = 0; i < result->unwritten.count; i++)
        terminal_line(stderr, STYLE_BAD, "%s", result->unwritten.items[i]);
    for (size_t i = 0; i < result->running.count; i++)
        terminal_line(stderr, STYLE_BAD, "cannot store symbols in %s: its process is still running",
                      result->running.items[i]);
    return result->unread.count || result->unwritten.count || result->running.count;
}

static int run(const Arguments *arguments) {
    if (!symbols_check_option(arguments))
        return EXIT_USAGE;
    Text path = {0};
    if (!query_choose(arguments->operands.items[0], &path))
        return EXIT_TROUBLE;
    Symbolizing result;
    symbols_store(&result, must_string(&path), arguments);
    if (arguments_option(arguments, "json"))
        print_json(&result);
    else if (result.modules.count)
        print_table(&result);
    bool has_failed = print_failures(&result);
    symbolizing_free(&result);
    text_free(&path);
    return has_failed ? EXIT_TROUBLE : 0;
}

const Command symbolize_command = {
    .name = "symbolize",
    .operands = "[CAPTURE]",
    .summary = "Store functions and lines in a capture, so that it outlives its binaries",
    .options = options,
    .max_operands = 1,
    .run = run,
};
