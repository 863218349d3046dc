#include "cli/symbols_option.h"
#include "base/say.h"
#include "cli/output/terminal.h"
#include "symbols/symbol_server.h"

bool symbols_check_option(const Arguments *arguments) {
    const char *problem = arguments_option(arguments, "debuginfod") ? symbol_server_check() : NULL;
    if (problem)
        say("cannot use --debuginfod: %s", problem);
    return !problem;
}

static void print_line(const char *line) {
    terminal_line(stderr, STYLE_PLAIN, "%s", line);
}

void symbols_store(Symbolizing *result, const char *path, const Arguments *arguments) {
    symbol_server_use(arguments_option(arguments, "debuginfod") ? print_line : NULL);
    symbolize(result, path);
    symbol_server_use(NULL);
}

void symbols_store_quietly(const char *path, const Arguments *arguments) {
    Symbolizing result;
    symbols_store(&result, path, arguments);
    if (result.unwritten.count)
        terminal_line(stderr, STYLE_WARNING, "note: %s%s", result.unwritten.items[0],
                      result.unwritten.count > 1 ? "; nor in other files" : "");
    if (result.running.count)
        terminal_line(stderr, STYLE_WARNING,
                      "note: no symbols are stored for a process that is still running; once it "
                      "has ended, use gpunames symbolize");
    symbolizing_free(&result);
}
