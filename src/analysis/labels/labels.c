#include "analysis/labels/labels.h"
#include "analysis/labels/sources.h"
#include "base/tree.h"

enum {
    FIRST_VERSION_WITH_COUNTERS = 2,
    /* Going through this many bytes of unpacked labels takes a moment. */
    LEAST_READ_BYTES = 256 << 20,
};

/* What the counters say of the work of going through history. */
typedef struct Survey {
    bool has_folded;
    double unpacked_bytes, cost;
} Survey;

static Survey survey_paths(const LabelTable *table) {
    Survey survey = {0};
    for (size_t i = 0; i < table->paths.count; i++) {
        const CaptureLabelPath *path = &table->paths.items[i].facts;
        survey.has_folded |= path->flags != 0;
        survey.cost +=
            (double)path->count * (double)(label_walk_cost(path->length) + sizeof(CaptureBlock));
        survey.unpacked_bytes +=
            (double)path->count * (double)(capture_block_size(path->length) + sizeof(CaptureBlock));
    }
    return survey;
}

static bool history_is_affordable(const Process *process, Survey survey, LabelDetail detail) {
    bool is_timed = process->header.options & CAPTURE_OPTION_GPU_TIME;
    uint64_t limit = process->header.history_limit;
    if (survey.cost > (double)label_walk_allowance(process) * 0.75)
        return false;
    /* Without folded paths the tree stays small, however many labels there are. */
    if (detail == LABELS_EXACT && !survey.has_folded)
        return true;
    return survey.unpacked_bytes * (is_timed ? 2 : 1) <=
           (double)(limit > LEAST_READ_BYTES ? limit : LEAST_READ_BYTES);
}

static bool has_others(const LabelTable *table) {
    for (size_t i = 0; i < table->paths.count; i++)
        if (table->paths.items[i].facts.flags & CAPTURE_PATH_OTHERS ||
            table->paths.items[i].text.size + 4 > CAPTURE_MAX_PATH_TEXT)
            return true;
    return false;
}

static bool may_have_dropped(const Process *process, CaptureHistoryKind kind, uint64_t frame) {
    return process_horizon(process, kind) && frame <= process->header.horizons[kind].frame &&
           process->header.version >= FIRST_VERSION_WITH_COUNTERS &&
           !process_keeps_frame(process, frame);
}

static void add_process(LabelTree *tree, const Process *process, uint64_t frame,
                        LabelDetail detail) {
    const CaptureHeader *header = &process->header;
    bool folds = labels_are_folded(detail);
    if (frame != EVERY_FRAME || header->version < FIRST_VERSION_WITH_COUNTERS) {
        tree->is_partial |= may_have_dropped(process, CAPTURE_HISTORY_QUEUES, frame) ||
                            may_have_dropped(process, CAPTURE_HISTORY_TIMINGS, frame);
        labels_add_history(tree, process, frame, folds);
        return;
    }

    Survey survey = survey_paths(&process->labels);
    bool has_texts = !survey.has_folded || (folds && !has_others(&process->labels));
    bool is_whole = !process_horizon(process, CAPTURE_HISTORY_QUEUES) &&
                    !process_horizon(process, CAPTURE_HISTORY_TIMINGS);
    bool may_lack_counters = header->faults & (CAPTURE_FAULT_STOPPED | CAPTURE_FAULT_OUT_OF_MEMORY);
    bool is_exact = has_texts && !(header->options & CAPTURE_OPTION_GPU_TIME);
    if (is_whole && (!is_exact || may_lack_counters) &&
        !(detail == LABELS_BRIEF && survey.has_folded) &&
        history_is_affordable(process, survey, detail))
        labels_add_history(tree, process, frame, folds);
    else
        labels_add_counters(tree, process, detail, is_exact && is_whole);
}

static void settle_times(LabelTree *tree) {
    label_times_settle(&tree->submission_times);
    for (size_t i = 0; i < tree->nodes.count; i++) {
        const LabelNode *node = &tree->nodes.items[i];
        if (!node->times)
            continue;
        label_times_settle(node->times);
        node->times->has_self &= !node->lacks_inside;
        if (node->parent != NOT_FOUND && tree->nodes.items[node->parent].times)
            label_times_take_out(tree->nodes.items[node->parent].times, node->times);
    }
}

static void order_nodes(LabelTree *tree) {
    size_t count = tree->nodes.count;
    TreeLink *links = must_allocate(count, sizeof *links);
    for (size_t i = 0; i < count; i++)
        links[i] = (TreeLink){tree->nodes.items[i].parent, tree->nodes.items[i].kind};
    tree->nodes.items = tree_reorder(tree->nodes.items, sizeof(LabelNode),
                                     offsetof(LabelNode, parent), links, count);
    tree->nodes.capacity = count;
}

void label_tree_make(LabelTree *tree, const Recording *recording, uint64_t frame,
                     LabelDetail detail) {
    *tree = (LabelTree){0};
    for (size_t i = 0; i < recording->processes.count; i++)
        add_process(tree, recording->processes.items[i], frame, detail);
    settle_times(tree);
    order_nodes(tree);
}

void label_tree_free(LabelTree *tree) {
    for (size_t i = 0; i < tree->nodes.count; i++) {
        if (tree->nodes.items[i].times)
            label_times_free(tree->nodes.items[i].times);
        free(tree->nodes.items[i].times);
    }
    label_times_free(&tree->submission_times);
    free(tree->nodes.items);
    interner_free(&tree->paths);
}

void label_tree_note(const LabelTree *tree, Recording *recording) {
    bool has_folded = false;
    bool has_estimates = tree->submission_times.median_error;
    for (size_t i = 0; i < tree->nodes.count; i++) {
        const LabelNode *node = &tree->nodes.items[i];
        has_folded |= node->is_folded || node->is_others;
        has_estimates |= node->times && (node->times->median_error || node->times->p95_error);
    }
    if (tree->is_summary)
        *LIST_PUSH(recording->notes) = arena_printf(
            &recording->arena, "labels are a summary of the whole run, with true counts%s%s",
            has_estimates ? " and totals; medians and p95 come from histograms" : "",
            has_folded ? "; paths that found no room are folded, and --frame N shows a frame's own"
                       : "");
    if (tree->is_partial)
        *LIST_PUSH(recording->notes) =
            "some labels or GPU times of this frame may have been dropped; --max-size keeps more";
    if (tree->is_cut)
        *LIST_PUSH(recording->notes) =
            "some labels are left out: they are too many, or were written too late to be read";
}

static double share(uint64_t error, uint64_t value) {
    return error ? (double)error / (double)(value > error ? value : error) : 0;
}

void label_node_describe(const LabelNode *node, Text *text) {
    const LabelTimes *times = node->times;
    size_t start = text->length;
    if (times)
        label_times_describe_untimed(times, text);
    else if (node->inserts && node->inserts == node->count)
        text_append_string(text, "inserted");

    if (node->automatic)
        text_printf(text, "%sautomatic %s", text->length > start ? "; " : "",
                    automatic_word(node->automatic));
    if (node->is_others || node->is_folded)
        text_printf(text, "%s%s", text->length > start ? "; " : "",
                    node->is_others ? "summary of labels that found no room" : "summary");
    double median = times ? share(times->median_error, times->median) : 0;
    double p95 = times ? share(times->p95_error, times->p95) : 0;
    if (median > 0 || p95 > 0)
        text_printf(text, "%smedian and p95 within %u%%", text->length > start ? "; " : "",
                    (unsigned)(100 * (median > p95 ? median : p95) + 0.999));
}
