#include "base/say.h"
#include "cli/output/output_file.h"
#include "cli/page/page.h"
#include "cli/query.h"
#include "cli/suppression_option.h"
#include "cli/wrappers_option.h"

static const Option *options(void) {
    static const Option list[] = {OPTION_OUTPUT, OPTION_SUPPRESSIONS, OPTION_WRAPPERS, {0}};
    return list;
}

static int run(const Arguments *arguments) {
    const char *path = arguments_option(arguments, "output");
    if (!path || !*path) {
        say("report needs -o FILE.html");
        return EXIT_USAGE;
    }
    Suppressions suppressions;
    if (!suppressions_load_option(&suppressions, arguments))
        return EXIT_USAGE;
    Recording recording;
    int status = EXIT_TROUBLE;
    if (query_open(&recording, arguments->operands.items[0], PAGE_PARTS)) {
        bool is_written = page_write(&recording, &suppressions, path);
        if (is_written)
            suppressions_print_use(&suppressions, RULES_FOR_OBJECTS | RULES_FOR_MESSAGES);
        status = query_close(&recording);
        status = is_written ? status : EXIT_TROUBLE;
    }
    suppressions_free(&suppressions);
    return status;
}

const Command report_command = {
    .name = "report",
    .operands = "[CAPTURE]",
    .summary = "Write the viewer as one HTML file that opens offline",
    .options = options,
    .max_operands = 1,
    .run = run,
};
