/* Fills a tree of labels from the counters that the recorder kept for the whole run. */
#include "analysis/labels/sources.h"

typedef struct Merger {
    LabelTree *tree;
    const LabelTable *table;
    LabelDetail detail;
    bool is_timed, is_exact;
    size_t *nodes;   /* There is one for each path. */
    Interner folded; /* These are the patterns that the recorder folded, under their nodes. */
    Text pattern;
} Merger;

static size_t parent_node(const Merger *merger, const LabelPath *path) {
    return path->parent == NOT_FOUND ? NOT_FOUND : merger->nodes[path->parent];
}

static uint64_t place_of(const Merger *merger, const LabelPath *path) {
    return ((uint64_t)parent_node(merger, path) << 8 | path->automatic) << 2 | path->root;
}

/* Once "Frame *" has been folded, "Frame 0" joins it, so that the labels inside have one row with
 * their whole count. */
static Bytes text_of(Merger *merger, const LabelPath *path) {
    bool folds =
        labels_are_folded(merger->detail) && !(path->automatic & CAPTURE_AUTOMATIC_UNNAMED);
    if (!folds && !merger->folded.keys.count)
        return path->text;
    Bytes pattern = label_pattern(&merger->pattern, path->text);
    return folds || interner_find(&merger->folded, place_of(merger, path), pattern.data,
                                  pattern.size) != NOT_FOUND
               ? pattern
               : path->text;
}

static void add_path(Merger *merger, size_t index) {
    LabelTree *tree = merger->tree;
    const LabelPath *path = &merger->table->paths.items[index];
    const CaptureLabelPath *facts = &path->facts;
    if (path->root == CAPTURE_ROOT_SUBMISSIONS) {
        tree->submissions += facts->count;
        tree->submission_times.regions += merger->is_timed ? facts->count : 0;
        return;
    }

    LabelKind kind = path->root == CAPTURE_ROOT_QUEUE ? LABELS_OF_QUEUE : LABELS_OF_COMMANDS;
    merger->nodes[index] = label_node_of(tree, kind, parent_node(merger, path),
                                         text_of(merger, path), path->automatic);
    LabelNode *node = &tree->nodes.items[merger->nodes[index]];
    node->count += facts->count;
    node->inserts += facts->inserts;
    node->color = facts->last_color ? facts->last_color : node->color;
    node->is_summary |= !merger->is_exact;
    node->is_folded |= !merger->is_exact && facts->flags & CAPTURE_PATH_FOLDED;
    node->is_others |= (facts->flags & CAPTURE_PATH_OTHERS) != 0;
    node->lacks_inside |=
        facts->flags & CAPTURE_PATH_LACKS_INSIDE ||
        (merger->detail == LABELS_EXACT && facts->flags & CAPTURE_PATH_MOVED_INSIDE);
    if (merger->is_timed && facts->count > facts->inserts)
        label_times_of(tree, merger->nodes[index])->regions += facts->count - facts->inserts;
}

/* Which of a level's paths are folded must be known before any of them is added. */
static void add_paths(Merger *merger) {
    const LabelPath *paths = merger->table->paths.items;
    LIST_OF(size_t) levels[CAPTURE_MAX_LABEL_DEPTH] = {0};
    for (size_t i = 0; i < merger->table->paths.count; i++)
        *LIST_PUSH(levels[paths[i].depth]) = i;

    for (size_t depth = 0; depth < CAPTURE_MAX_LABEL_DEPTH; depth++) {
        for (size_t i = 0; merger->detail != LABELS_EXACT && i < levels[depth].count; i++) {
            const LabelPath *path = &paths[levels[depth].items[i]];
            if (path->facts.flags & CAPTURE_PATH_FOLDED)
                intern(&merger->folded, place_of(merger, path), path->text.data, path->text.size);
        }
        for (size_t i = 0; i < levels[depth].count; i++)
            add_path(merger, levels[depth].items[i]);
        free(levels[depth].items);
    }
}

static LabelTimes *times_of(const Merger *merger, uint32_t id) {
    const LabelPath *path = label_table_path(merger->table, id);
    return path->root == CAPTURE_ROOT_SUBMISSIONS
               ? &merger->tree->submission_times
               : label_times_of(merger->tree, merger->nodes[path - merger->table->paths.items]);
}

void labels_add_counters(LabelTree *tree, const Process *process, LabelDetail detail,
                         bool is_exact) {
    const LabelTable *table = &process->labels;
    Merger merger = {.tree = tree,
                     .table = table,
                     .detail = detail,
                     .is_timed = process->header.options & CAPTURE_OPTION_GPU_TIME,
                     .is_exact = is_exact,
                     .nodes = must_allocate(table->paths.count, sizeof(size_t))};
    tree->is_summary |= !is_exact && table->paths.count;
    add_paths(&merger);
    for (size_t i = 0; i < table->times.count; i++)
        label_times_add_summary(times_of(&merger, table->times.items[i].path),
                                &table->times.items[i]);
    for (size_t i = 0; i < table->buckets.count; i++)
        label_times_add_buckets(times_of(&merger, table->buckets.items[i].path),
                                &table->buckets.items[i]);

    text_free(&merger.pattern);
    interner_free(&merger.folded);
    free(merger.nodes);
}
