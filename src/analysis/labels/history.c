/* Fills a tree of labels from the submissions and timings that history has. */
#include "analysis/labels/sources.h"

/* The node that a packed label last had, which saves looking its text up again. */
typedef struct KnownNode {
    size_t parent;
    size_t index_plus_one;
} KnownNode;

typedef struct Builder {
    LabelTree *tree;
    uint64_t frame;
    bool folds;
    LabelWalk walk;
    size_t open_nodes[CAPTURE_MAX_LABEL_DEPTH];
    bool is_timed; /* the process */
    QueueSteps queue_steps;
    KnownNode *known; /* There is one for each path of the process. */
    Text pattern;
} Builder;

static size_t node_of(Builder *builder, const LabelStep *step) {
    const LabelWalk *walk = &builder->walk;
    size_t parent = step->depth ? builder->open_nodes[step->depth - 1] : NOT_FOUND;
    KnownNode unknown = {0};
    KnownNode *known = step->path && walk->kind == LABELS_OF_COMMANDS
                           ? &builder->known[step->path - walk->table->paths.items]
                           : &unknown;
    if (!known->index_plus_one || known->parent != parent) {
        Bytes text = builder->folds ? label_folded(&builder->pattern, step->text, step->automatic)
                                    : step->text;
        known->parent = parent;
        known->index_plus_one =
            label_node_of(builder->tree, walk->kind, parent, text, step->automatic) + 1;
    }
    return builder->open_nodes[step->depth] = known->index_plus_one - 1;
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
            label_times_add(label_times_of(builder->tree, builder->open_nodes[step.depth]),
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
        label_times_of(builder->tree, index)->regions++;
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
                            wanted ? label_times_of(builder->tree, builder->open_nodes[step.depth])
                                   : NULL});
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

void labels_add_history(LabelTree *tree, const Process *process, uint64_t frame, bool folds) {
    Builder *builder = must_allocate(1, sizeof *builder);
    builder->tree = tree;
    builder->frame = frame;
    builder->folds = folds;
    builder->is_timed = process->header.options & CAPTURE_OPTION_GPU_TIME;
    builder->known = must_allocate(process->labels.paths.count, sizeof *builder->known);
    label_walk_init(&builder->walk, process);

    process_scan_kinds(process, QUEUE_HISTORY, visit, builder);
    label_times_from_queue_steps(&builder->queue_steps);
    tree->is_cut |= builder->walk.is_cut;

    text_free(&builder->pattern);
    free(builder->known);
    free(builder->queue_steps.items);
    free(builder);
}
