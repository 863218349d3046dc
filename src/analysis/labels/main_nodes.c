#include "analysis/labels/main_nodes.h"

static uint64_t gpu_total(const LabelNode *node) {
    return node->times ? node->times->total : 0;
}

static int compare_nodes(const void *left, const void *right) {
    const LabelNode *a = *(const LabelNode *const *)left;
    const LabelNode *b = *(const LabelNode *const *)right;
    if (a->depth != b->depth)
        return COMPARE(a->depth, b->depth);
    if (gpu_total(a) != gpu_total(b))
        return COMPARE(gpu_total(b), gpu_total(a));
    return a->count != b->count ? COMPARE(b->count, a->count) : COMPARE(a, b);
}

bool *label_tree_main_nodes(const LabelTree *tree, size_t most) {
    LIST_OF(const LabelNode *) ranked = {0};
    for (size_t i = 0; i < tree->nodes.count; i++)
        *LIST_PUSH(ranked) = &tree->nodes.items[i];
    if (ranked.count > most)
        LIST_SORT(ranked, compare_nodes);
    bool *is_main = must_allocate(tree->nodes.count, sizeof *is_main);
    for (size_t i = 0; i < ranked.count && i < most; i++)
        is_main[ranked.items[i] - tree->nodes.items] = true;
    free(ranked.items);
    return is_main;
}
