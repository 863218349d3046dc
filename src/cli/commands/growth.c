#include "analysis/growth/run_steps.h"
#include "base/units.h"
#include "cli/findings_query.h"
#include "cli/output/group_table.h"
#include "cli/output/object_json.h"
#include "cli/query.h"
#include "cli/suppression_option.h"
#include "cli/wrappers_option.h"

static const Option *options(void) {
    static const Option list[] = {OPTION_SUPPRESSIONS, OPTION_WRAPPERS, OPTION_JSON, {0}};
    return list;
}

static void write_group(Json *json, const GrowingGroup *growing) {
    const Group *group = &growing->group;
    json_object(json, NULL);
    json_group(json, group);
    json_number(json, "count_change", growing->count_change);
    json_number(json, "bytes_change", growing->bytes_change);
    json_number(json, "count", growing->count_at_end);
    json_number(json, "bytes", growing->bytes_at_end);
    json_number(json, "views", group->views);
    json_number(json, "allocations", group->allocations);
    json_number_or_null(json, "frames", growing->span_frames, growing->span_frames > 0);
    json_number(json, "duration_ns", growing->span_ns);
    json_rate(json, "per_frame", growing->count_change, (double)growing->span_frames);
    json_rate(json, "per_second", growing->count_change, (double)growing->span_ns / 1e9);
    json_rate(json, "bytes_per_second", growing->bytes_change, (double)growing->span_ns / 1e9);
    json_end_line(json);
}

static void print_findings(Recording *recording, Findings *findings, bool wants_json) {
    const Growth *growth = &findings->growth;
    Json json = {.stream = stdout};
    for (size_t i = 0; wants_json && i < growth->groups.count; i++)
        write_group(&json, &growth->groups.items[i]);
    json_finish(&json);
    if (!wants_json && growth->groups.count)
        print_growth(stdout, growth, GROUPS_IN_FULL);
    else if (!wants_json && growth->processes_too_short < recording->processes.count)
        terminal_line(stdout, STYLE_GOOD, "nothing keeps growing%s",
                      recording_reservation(recording));
    if (growth->processes_too_short)
        *LIST_PUSH(recording->notes) = arena_printf(
            &recording->arena,
            "%s too short to show a trend, which takes %d frames or submissions, or a second of "
            "creating objects",
            growth->processes_too_short == recording->processes.count ? "the run is"
                                                                      : "some processes are",
            RUN_FEWEST_STEPS);
}

static int run(const Arguments *arguments) {
    return findings_query(arguments, FINDING_BIT(FINDING_GROWTH), print_findings);
}

const Command growth_command = {
    .name = "growth",
    .operands = "[CAPTURE]",
    .summary = "Show what keeps growing, also if the program frees it at exit",
    .options = options,
    .max_operands = 1,
    .run = run,
};
