#include "analysis/labels.h"
#include "analysis/tree.h"

typedef struct Builder {
    LabelTree *tree;
    uint64_t frame;
    LabelWalk walk;
    size_t open_nodes[CAPTURE_MAX_LABEL_DEPTH];
} Builder;

static size_t node_of(Builder *builder, const LabelStep *step) {
    LabelTree *tree = builder->tree;
    LabelKind kind = builder->walk.kind;
    size_t parent = step->depth ? builder->open_nodes[step->depth - 1] : NOT_FOUND;
    size_t index =
        intern(&tree->paths, (uint64_t)parent << 1 | kind, step->text.data, step->text.size);
    if (index == tree->nodes.count)
        *LIST_PUSH(tree->nodes) = (LabelNode){
            {tree->paths.keys.items[index].text, step->text.size}, kind, parent, step->depth};
    builder->open_nodes[step->depth] = index;
    return index;
}

static bool count_labels(void *context, CaptureRecordKind kind, Bytes content) {
    Builder *builder = context;
    LabelWalk *walk = &builder->walk;
    if (!label_walk_start(walk, kind, content) ||
        (builder->frame != EVERY_FRAME && walk->event.at.frame != builder->frame))
        return true;
    builder->tree->submissions += walk->kind == LABELS_OF_COMMANDS;
    for (LabelStep step; label_walk_next(walk, &step);) {
        if (step.kind == STEP_END)
            continue;
        size_t index = node_of(builder, &step);
        LabelNode *node = &builder->tree->nodes.items[index];
        node->count += step.kind != STEP_OPEN;
        node->inserts += step.kind == STEP_INSERT;
        node->color = step.color ? step.color : node->color;
    }
    return true;
}

static void order_nodes(LabelTree *tree) {
    size_t count = tree->nodes.count;
    TreeLink *links = must_allocate(count, sizeof *links);
    for (size_t i = 0; i < count; i++)
        links[i] = (TreeLink){tree->nodes.items[i].parent, tree->nodes.items[i].kind};
    tree_arrange(links, count);
    LabelNode *ordered = must_allocate(count, sizeof *ordered);
    for (size_t i = 0; i < count; i++) {
        LabelNode *node = &ordered[links[i].position];
        *node = tree->nodes.items[i];
        node->parent = node->parent == NOT_FOUND ? NOT_FOUND : links[node->parent].position;
    }
    free(tree->nodes.items);
    free(links);
    tree->nodes.items = ordered;
    tree->nodes.capacity = count;
}

void label_tree_make(LabelTree *tree, const Recording *recording, uint64_t frame) {
    *tree = (LabelTree){0};
    Builder *builder = must_allocate(1, sizeof *builder);
    builder->tree = tree;
    builder->frame = frame;
    for (size_t i = 0; i < recording->processes.count; i++)
        process_scan(recording->processes.items[i], count_labels, builder);
    free(builder);
    order_nodes(tree);
}

void label_tree_free(LabelTree *tree) {
    free(tree->nodes.items);
    interner_free(&tree->paths);
}
