#include "analysis/labels/labels.h"
#include "analysis/labels/advice.h"
#include "analysis/labels/unended.h"
#include "base/say.h"
#include "base/units.h"
#include "cli/output/label_json.h"
#include "cli/output/table.h"
#include "cli/query.h"

static const Option *options(void) {
    static const Option list[] = {
        {"frame", 0, "N", "only what was submitted in that frame"},
        {"fold", 0, NULL, "show a star for each number, as the table does by default"},
        {"exact", 0, NULL, "keep labels apart that differ in their numbers"},
        OPTION_JSON,
        {NULL},
    };
    return list;
}

static void print_json(const LabelTree *tree) {
    Json json = {stdout};
    Bytes path[CAPTURE_MAX_LABEL_DEPTH];
    for (size_t i = 0; i < tree->nodes.count; i++) {
        const LabelNode *node = &tree->nodes.items[i];
        path[node->depth] = node->text;
        json_object(&json, NULL);
        json_path(&json, "path", path, node->depth + 1);
        json_label(&json, node);
        json_end_line(&json);
    }
    json_finish(&json);
}

static void table_times(Table *table, const LabelTimes *times) {
    bool has_times = times && times->timed;
    const uint64_t values[] = {has_times ? times->total : 0, has_times ? times->self : 0,
                               has_times ? times->median : 0, has_times ? times->p95 : 0,
                               has_times ? times->max : 0};
    for (size_t i = 0; i < sizeof values / sizeof *values; i++)
        table_cell(table, STYLE_PLAIN,
                   !has_times                   ? NULL
                   : i == 1 && !times->has_self ? "?"
                                                : duration_text(values[i]).text);
}

static void print_tree(const LabelTree *tree, LabelKind kind) {
    const Column columns[] = {{"COUNT", true},
                              {"TOTAL", true},
                              {"SELF", true},
                              {"MEDIAN", true},
                              {"P95", true},
                              {"MAX", true},
                              {kind == LABELS_OF_QUEUE ? "QUEUE LABEL" : "COMMAND LABEL"},
                              {""},
                              {NULL}};
    Table table = {stdout, columns};
    Text remark = {0};
    for (size_t i = 0; i < tree->nodes.count; i++) {
        const LabelNode *node = &tree->nodes.items[i];
        if (node->kind != kind)
            continue;
        if (i > 0 && node[-1].kind != kind)
            putchar('\n');
        table_cell(&table, STYLE_PLAIN, count_text(node->count).text);
        table_times(&table, node->times);
        table_branch(&table, node->text.size ? STYLE_PLAIN : STYLE_FAINT, node->depth,
                     node->text.size ? node->text.data : "(no text)");
        text_clear(&remark);
        label_node_describe(node, &remark);
        table_cell(&table, STYLE_FAINT, remark.length ? must_string(&remark) : NULL);
    }
    text_free(&remark);
    table_finish(&table);
}

static void print_submissions(const LabelTree *tree) {
    const LabelTimes *times = &tree->submission_times;
    Text untimed = {0};
    label_times_describe_untimed(times, &untimed);
    if (times->timed)
        terminal_line(stdout, STYLE_PLAIN, "%s took %s on the GPU (median %s%s, longest %s)",
                      counted(times->timed, "submission").text, duration_text(times->total).text,
                      times->median_error ? "about " : "", duration_text(times->median).text,
                      duration_text(times->max).text);
    if (untimed.length)
        terminal_line(stdout, STYLE_PLAIN, "of the submissions, %s", must_string(&untimed));
    text_free(&untimed);
}

static LabelDetail detail_of(const Arguments *arguments) {
    if (arguments_option(arguments, "exact"))
        return LABELS_EXACT;
    return arguments_option(arguments, "json") && !arguments_option(arguments, "fold")
               ? LABELS_AS_RECORDED
               : LABELS_FOLDED;
}

static int run(const Arguments *arguments) {
    if (arguments_option(arguments, "fold") && arguments_option(arguments, "exact")) {
        say("--fold and --exact cannot be used together");
        return EXIT_USAGE;
    }
    const char *frame = arguments_option(arguments, "frame");
    Moment moment = {MOMENT_END, EVERY_FRAME};
    char when[64];
    snprintf(when, sizeof when, "frame:%s", frame ? frame : "");
    if (frame && !moment_parse(when, &moment)) {
        say("--frame cannot be \"%s\"; allowed: a frame's number, from 0", frame);
        return EXIT_USAGE;
    }
    Recording recording;
    if (!query_open(&recording, arguments->operands.items[0], 0))
        return EXIT_TROUBLE;
    if (!query_check_history(&recording, when, moment, CAPTURE_HISTORY_QUEUES)) {
        recording_free(&recording);
        return EXIT_TROUBLE;
    }
    LabelTree tree;
    label_tree_make(&tree, &recording, moment.value, detail_of(arguments));
    label_tree_note(&tree, &recording);
    unended_regions_note(&recording);
    passes_advice_note(&recording);
    if (arguments_option(arguments, "json")) {
        print_json(&tree);
    } else if (tree.nodes.count) {
        print_tree(&tree, LABELS_OF_QUEUE);
        print_tree(&tree, LABELS_OF_COMMANDS);
        print_submissions(&tree);
    } else {
        terminal_line(stdout, STYLE_PLAIN, "no labels in %s",
                      counted(tree.submissions, "submission").text);
        print_submissions(&tree);
    }
    label_tree_free(&tree);
    return query_close(&recording);
}

const Command labels_command = {
    "labels", "[CAPTURE]", "Show the tree of labels, with counts and GPU times", options, 1, run,
};
