#include "analysis/labels.h"
#include "base/tree.h"

typedef struct Builder {
    LabelTree *tree;
    uint64_t frame;
    LabelWalk walk;
    size_t open_nodes[CAPTURE_MAX_LABEL_DEPTH];
    bool is_timed; /* the process */
    QueueSteps queue_steps;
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

static LabelTimes *times_of(Builder *builder, size_t index) {
    LabelNode *node = &builder->tree->nodes.items[index];
    if (!node->times)
        node->times = must_allocate(1, sizeof *node->times);
    return node->times;
}

static bool is_wanted(const Builder *builder) {
    return builder->frame == EVERY_FRAME || builder->walk.event.at.frame == builder->frame;
}

static void add_queue_step(Builder *builder, QueueStep step) {
    step.queue = builder->walk.event.queue;
    step.serial = builder->walk.event.serial;
    *LIST_PUSH(builder->queue_steps) = step;
}

static bool is_in_queue_label(const LabelWalk *walk) {
    Bytes blocks = walk->blocks;
    Block first;
    return bytes_take_block(&blocks, &first) && first.kind == CAPTURE_BLOCK_OPEN_QUEUE_LABEL;
}

/* A region counts towards the frame in which its end was submitted. */
static void time_labels(Builder *builder, const Timing *timing) {
    LabelWalk *walk = &builder->walk;
    if (is_in_queue_label(walk))
        add_queue_step(
            builder,
            (QueueStep){.kind = QUEUE_STEP_TIMED, .begin = timing->facts.begin, timing->facts.end});
    if (!is_wanted(builder))
        return;
    clock_fit_add(&builder->tree->clock, timing);
    label_times_add(&builder->tree->submission_times, timing->facts.begin, timing->facts.end);
    for (LabelStep step; label_walk_next(walk, &step);) {
        if (step.kind == STEP_END)
            label_times_add(times_of(builder, builder->open_nodes[step.depth]),
                            timing_of(timing, &walk->open[step.depth]), timing_of(timing, &step));
        else
            node_of(builder, &step);
    }
}

static void count_label(Builder *builder, const LabelStep *step) {
    size_t index = node_of(builder, step);
    LabelNode *node = &builder->tree->nodes.items[index];
    node->count += step->kind != STEP_OPEN;
    node->inserts += step->kind == STEP_INSERT;
    node->color = step->color ? step->color : node->color;
    if (builder->is_timed && step->kind == STEP_BEGIN)
        times_of(builder, index)->regions++;
}

static void count_labels(Builder *builder) {
    LabelWalk *walk = &builder->walk;
    bool wanted = is_wanted(builder);
    bool is_submission = walk->kind == LABELS_OF_COMMANDS;
    builder->tree->submissions += wanted && is_submission;
    builder->tree->submission_times.regions += wanted && is_submission && builder->is_timed;
    if (builder->is_timed && is_submission && is_in_queue_label(walk))
        add_queue_step(builder, (QueueStep){.kind = QUEUE_STEP_SUBMITTED});
    for (LabelStep step; (wanted || !is_submission) && label_walk_next(walk, &step);) {
        if (wanted && step.kind != STEP_END)
            count_label(builder, &step);
        if (builder->is_timed && !is_submission && step.kind == STEP_BEGIN)
            add_queue_step(builder, (QueueStep){.kind = QUEUE_STEP_BEGIN, step.depth});
        if (builder->is_timed && !is_submission && step.kind == STEP_END)
            add_queue_step(
                builder,
                (QueueStep){.kind = QUEUE_STEP_END,
                            step.depth,
                            wanted ? times_of(builder, builder->open_nodes[step.depth]) : NULL});
    }
}

static bool visit(void *context, CaptureRecordKind kind, Bytes content) {
    Builder *builder = context;
    Timing timing;
    if (timing_start(&timing, &builder->walk, kind, content))
        time_labels(builder, &timing);
    else if (label_walk_start(&builder->walk, kind, content))
        count_labels(builder);
    return true;
}

static void settle_times(LabelTree *tree) {
    label_times_settle(&tree->submission_times);
    for (size_t i = 0; i < tree->nodes.count; i++) {
        const LabelNode *node = &tree->nodes.items[i];
        if (!node->times)
            continue;
        label_times_settle(node->times);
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

void label_tree_make(LabelTree *tree, const Recording *recording, uint64_t frame) {
    *tree = (LabelTree){0};
    Builder *builder = must_allocate(1, sizeof *builder);
    builder->tree = tree;
    builder->frame = frame;
    for (size_t i = 0; i < recording->processes.count; i++) {
        builder->is_timed = recording->processes.items[i]->header.options & CAPTURE_OPTION_GPU_TIME;
        builder->queue_steps.count = 0;
        process_scan(recording->processes.items[i], visit, builder);
        label_times_from_queue_steps(&builder->queue_steps);
    }
    free(builder->queue_steps.items);
    free(builder);
    settle_times(tree);
    order_nodes(tree);
}

void label_tree_free(LabelTree *tree) {
    for (size_t i = 0; i < tree->nodes.count; i++) {
        if (tree->nodes.items[i].times)
            free(tree->nodes.items[i].times->samples.items);
        free(tree->nodes.items[i].times);
    }
    free(tree->submission_times.samples.items);
    free(tree->nodes.items);
    interner_free(&tree->paths);
}
