#include "analysis/frames/churn.h"
#include "cli/output/group_table.h"
#include "cli/output/object_json.h"
#include "cli/query.h"
#include "cli/wrappers_option.h"

static const Option *options(void) {
    static const Option list[] = {OPTION_WRAPPERS, OPTION_JSON, {0}};
    return list;
}

static double seconds_of(const ChurningGroup *churning) {
    return (double)churning->span_ns / 1e9;
}

static void write_group(Json *json, const ChurningGroup *churning) {
    const Group *group = &churning->group;
    json_object(json, NULL);
    json_group(json, group);
    json_rate(json, "per_frame", group->count, (double)churning->span_frames);
    json_rate(json, "per_second", group->count, seconds_of(churning));
    json_rate(json, "bytes_per_second", group->bytes, seconds_of(churning));
    json_number(json, "count", group->count);
    json_number(json, "bytes", group->bytes);
    json_number_or_null(json, "frames", churning->span_frames, churning->span_frames > 0);
    json_number(json, "duration_ns", churning->span_ns);
    json_bool(json, "summarized", churning->is_summarized);
    json_end_line(json);
}

static int run(const Arguments *arguments) {
    Recording recording;
    if (!query_open(&recording, arguments->operands.items[0], LOAD_OBJECTS))
        return EXIT_TROUBLE;
    Churn churn;
    churn_find(&churn, &recording);
    if (arguments_option(arguments, "json")) {
        Json json = {.stream = stdout};
        for (size_t i = 0; i < churn.groups.count; i++)
            write_group(&json, &churn.groups.items[i]);
        json_finish(&json);
    } else if (churn.groups.count) {
        print_churn(stdout, &churn);
    } else {
        terminal_line(stdout, STYLE_GOOD, "nothing is made and destroyed again and again%s",
                      recording_reservation(&recording));
    }
    churn_free(&churn);
    return query_close(&recording);
}

const Command churn_command = {
    .name = "churn",
    .operands = "[CAPTURE]",
    .summary = "Show what is made and destroyed again and again",
    .options = options,
    .max_operands = 1,
    .run = run,
};
