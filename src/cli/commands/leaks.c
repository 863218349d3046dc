#include "cli/findings_query.h"
#include "cli/output/group_table.h"
#include "cli/output/object_json.h"
#include "cli/query.h"
#include "cli/suppression_option.h"
#include "cli/wrappers_option.h"
#include "model/object.h"

static const Option *options(void) {
    static const Option list[] = {OPTION_SUPPRESSIONS, OPTION_WRAPPERS, OPTION_JSON, {0}};
    return list;
}

static void print_json(Findings *findings) {
    ObjectList *list = &findings->objects[FINDING_LEAKS];
    for (size_t i = 0; i < findings->objects[FINDING_LIVE].count; i++)
        *LIST_PUSH(*list) = findings->objects[FINDING_LIVE].items[i];
    objects_sort(list);
    print_objects_as_json(list);
}

static void print_tables(const Recording *recording, const Findings *findings) {
    const ObjectList *leaked = &findings->objects[FINDING_LEAKS];
    const ObjectList *live = &findings->objects[FINDING_LIVE];
    print_groups(stdout, leaked, STYLE_BAD, "leaked", GROUPS_IN_FULL);
    if (leaked->count && live->count)
        putchar('\n');
    print_groups(stdout, live, STYLE_WARNING, "still live when the program ended", GROUPS_IN_FULL);
    if (!leaked->count && !live->count)
        terminal_line(stdout, STYLE_GOOD, "no leaks%s", recording_reservation(recording));
}

static void print_findings(Recording *recording, Findings *findings, bool wants_json) {
    if (wants_json)
        print_json(findings);
    else
        print_tables(recording, findings);
    if (recording_is_running(recording))
        *LIST_PUSH(recording->notes) =
            "the program is still running, so its live objects are not listed";
}

static int run(const Arguments *arguments) {
    return findings_query(arguments, FINDING_BIT(FINDING_LEAKS) | FINDING_BIT(FINDING_LIVE),
                          print_findings);
}

const Command leaks_command = {
    .name = "leaks",
    .operands = "[CAPTURE]",
    .summary = "List what was never destroyed, grouped and largest first",
    .options = options,
    .max_operands = 1,
    .run = run,
};
