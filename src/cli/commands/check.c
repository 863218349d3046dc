#include "cli/output/summary.h"
#include "cli/output/terminal.h"
#include "cli/query.h"
#include "cli/wrappers_option.h"

static const Option *options(void) {
    static const Option list[] = {
        OPTIONS_OF_CHECKS,
        OPTION_WRAPPERS,
        {.name = "json", .help = "also print one JSON object for each gate and budget"},
        {0},
    };
    return list;
}

static int run(const Arguments *arguments) {
    Checks checks;
    int status = checks_load_option(&checks, arguments);
    Recording recording;
    if (!status && !query_open(&recording, arguments->operands.items[0], LOAD_OBJECTS))
        status = EXIT_TROUBLE;
    if (!status) {
        bool judges = checks.gates || checks.budgets.list.count;
        bool is_damaged = recording.problems.count > 0;
        if (!judges)
            terminal_line(stderr, STYLE_WARNING,
                          "without --fail-on or --budgets, nothing makes this check fail");
        status = summary_print(&recording, &checks, arguments_option(arguments, "json")) ? EXIT_GATE
                 : is_damaged ? EXIT_TROUBLE
                              : 0;
        /* What was found in such a file proves nothing either way. */
        if (recording_was_cut(&recording) || recording_was_cut(&checks.baseline))
            status = EXIT_TROUBLE;
        recording_free(&recording);
    }
    checks_free(&checks);
    return status;
}

const Command check_command = {
    .name = "check",
    .operands = "[CAPTURE]",
    .summary = "Judge a saved capture by gates and budgets",
    .options = options,
    .max_operands = 1,
    .run = run,
};
