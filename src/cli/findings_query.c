#include "cli/findings_query.h"
#include "cli/query.h"
#include "cli/suppression_option.h"

int findings_query(const Arguments *arguments, unsigned kinds, FindingsPrinter *print) {
    Suppressions suppressions;
    if (!suppressions_load_option(&suppressions, arguments))
        return EXIT_USAGE;
    Recording recording;
    int status = EXIT_TROUBLE;
    if (query_open(&recording, arguments->operands.items[0], LOAD_OBJECTS)) {
        Findings findings;
        findings_make(&findings, &recording, kinds, &suppressions);
        print(&recording, &findings, arguments_option(arguments, "json"));
        findings_free(&findings);
        suppressions_print_use(&suppressions, RULES_FOR_OBJECTS);
        status = query_close(&recording);
    }
    suppressions_free(&suppressions);
    return status;
}
