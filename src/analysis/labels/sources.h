/* The two ways in which labels.c fills a tree from a process, and what they share. */
#ifndef GPUNAMES_ANALYSIS_LABEL_SOURCES_H
#define GPUNAMES_ANALYSIS_LABEL_SOURCES_H

#include "analysis/labels/tree.h"
#include "base/pattern.h"

/* Returns the index of the node, which it adds if it is new. Adding moves the nodes. */
static inline size_t label_node_of(LabelTree *tree, LabelKind kind, size_t parent, Bytes text,
                                   uint8_t automatic) {
    size_t index =
        intern(&tree->paths, ((uint64_t)parent << 8 | automatic) << 1 | kind, text.data, text.size);
    size_t depth = parent == NOT_FOUND ? 0 : tree->nodes.items[parent].depth + 1;
    if (index == tree->nodes.count)
        *LIST_PUSH(tree->nodes) =
            (LabelNode){.text = {.data = tree->paths.keys.items[index].text, .size = text.size},
                        .kind = kind,
                        .automatic = automatic,
                        .parent = parent,
                        .depth = depth};
    return index;
}

static inline LabelTimes *label_times_of(LabelTree *tree, size_t index) {
    LabelNode *node = &tree->nodes.items[index];
    if (!node->times)
        node->times = must_allocate(1, sizeof *node->times);
    return node->times;
}

/* The result lasts until the scratch text is next used. */
static inline Bytes label_pattern(Text *scratch, Bytes text) {
    text_clear(scratch);
    pattern_append(scratch, text);
    return (Bytes){.data = must_string(scratch), .size = scratch->length};
}

/* In a name that gpunames made up, the numbers are what tells one pass from another. */
static inline Bytes label_folded(Text *scratch, Bytes text, uint8_t automatic) {
    return automatic & CAPTURE_AUTOMATIC_UNNAMED ? text : label_pattern(scratch, text);
}

/* Goes through each label that history has. */
void labels_add_history(LabelTree *tree, const Process *process, uint64_t frame, bool folds);
/* Adds the pinned counters of the whole run. `is_exact` says that history would give the same. */
void labels_add_counters(LabelTree *tree, const Process *process, LabelDetail detail,
                         bool is_exact);

#endif
