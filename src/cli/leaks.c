#include "analysis/entity.h"
#include "analysis/findings.h"
#include "cli/entity_json.h"
#include "cli/excuses.h"
#include "cli/group_table.h"
#include "cli/query.h"

static const Option *options(void) {
    static const Option list[] = {OPTION_SUPPRESSIONS, OPTION_JSON, {NULL}};
    return list;
}

static size_t print_json(const Recording *recording, Suppressions *suppressions) {
    EntityList list = {0};
    findings_collect(recording, FINDING_LEAKED | FINDING_LIVE, &list);
    size_t suppressed = suppressions_filter(suppressions, &list);
    entities_sort(&list);
    print_entities_as_json(&list);
    free(list.items);
    return suppressed;
}

static size_t print_tables(const Recording *recording, Suppressions *suppressions) {
    EntityList leaked = {0};
    EntityList live = {0};
    findings_collect(recording, FINDING_LEAKED, &leaked);
    findings_collect(recording, FINDING_LIVE, &live);
    size_t suppressed =
        suppressions_filter(suppressions, &leaked) + suppressions_filter(suppressions, &live);
    print_groups(stdout, &leaked, STYLE_BAD, "leaked", SHOW_ALL_WITH_CALLERS);
    if (leaked.count && live.count)
        putchar('\n');
    print_groups(stdout, &live, STYLE_WARNING, "still live when the program ended",
                 SHOW_ALL_WITH_CALLERS);
    if (!leaked.count && !live.count)
        terminal_line(stdout, STYLE_GOOD, "no leaks%s", recording_reservation(recording));
    free(leaked.items);
    free(live.items);
    return suppressed;
}

static int run(const Arguments *arguments) {
    Suppressions suppressions;
    if (!excuses_load(&suppressions, arguments))
        return EXIT_USAGE;
    Recording recording;
    int status = EXIT_TROUBLE;
    if (query_open(&recording, arguments->operands.items[0], LOAD_OBJECTS)) {
        bool wants_json = arguments_option(arguments, "json");
        excuses_report(&suppressions,
                       (wants_json ? print_json : print_tables)(&recording, &suppressions),
                       RULES_FOR_OBJECTS);
        if (recording_is_running(&recording))
            *LIST_PUSH(recording.notes) =
                "the program is still running, so its live objects are not listed";
        status = query_close(&recording);
    }
    suppressions_free(&suppressions);
    return status;
}

const Command leaks_command = {
    "leaks", "[CAPTURE]", "List what was never destroyed, grouped and largest first",
    options, 1,           run,
};
