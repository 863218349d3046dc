#include "analysis/labels.h"
#include "analysis/units.h"
#include "cli/json.h"
#include "cli/query.h"
#include "cli/table.h"

static const Option *options(void) {
    static const Option list[] = {
        {"frame", 0, "N", "only what was submitted in that frame"},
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
        json_array(&json, "path");
        for (size_t depth = 0; depth <= node->depth; depth++)
            json_text(&json, NULL, path[depth]);
        json_end_array(&json);
        json_string(&json, "kind", label_kind_words[node->kind]);
        json_number(&json, "count", node->count);
        json_number(&json, "inserted", node->inserts);
        char color[8];
        color_text(node->color, color);
        json_string(&json, "color", *color ? color : NULL);
        json_null(&json, "gpu_ns");
        json_end_line(&json);
    }
    json_finish(&json);
}

static void print_tree(const LabelTree *tree, LabelKind kind) {
    const Column columns[] = {
        {"COUNT", true}, {kind == LABELS_OF_QUEUE ? "QUEUE LABEL" : "COMMAND LABEL"}, {""}, {NULL}};
    Table table = {stdout, columns};
    for (size_t i = 0; i < tree->nodes.count; i++) {
        const LabelNode *node = &tree->nodes.items[i];
        if (node->kind != kind)
            continue;
        if (i > 0 && node[-1].kind != kind)
            putchar('\n');
        table_cell(&table, STYLE_PLAIN, count_text(node->count).text);
        table_branch(&table, node->text.size ? STYLE_PLAIN : STYLE_FAINT, node->depth,
                     node->text.size ? node->text.data : "(no text)");
        table_cell(&table, STYLE_FAINT,
                   node->inserts && node->inserts == node->count ? "inserted" : NULL);
    }
    table_finish(&table);
}

static int run(const Arguments *arguments) {
    const char *frame = arguments_option(arguments, "frame");
    Moment moment = {MOMENT_END, EVERY_FRAME};
    char when[64];
    snprintf(when, sizeof when, "frame:%s", frame ? frame : "");
    if (frame && !moment_parse(when, &moment)) {
        os_say("--frame cannot be \"%s\"; allowed: a frame's number, from 0", frame);
        return EXIT_USAGE;
    }
    Recording recording;
    if (!query_open(&recording, arguments->operands.items[0], 0))
        return EXIT_TROUBLE;
    if (!query_check_moment(&recording, when, moment)) {
        recording_free(&recording);
        return EXIT_TROUBLE;
    }
    LabelTree tree;
    label_tree_make(&tree, &recording, moment.value);
    if (arguments_option(arguments, "json")) {
        print_json(&tree);
    } else if (tree.nodes.count) {
        print_tree(&tree, LABELS_OF_QUEUE);
        print_tree(&tree, LABELS_OF_COMMANDS);
    } else {
        terminal_line(stdout, STYLE_PLAIN, "no labels in %s",
                      counted(tree.submissions, "submission").text);
    }
    label_tree_free(&tree);
    return query_close(&recording);
}

const Command labels_command = {
    "labels", "[CAPTURE]", "Show the tree of labels, with counts", options, 1, run,
};
