#include "analysis/memory/history.h"
#include "analysis/memory.h"
#include "base/pattern.h"
#include "model/kinds.h"
#include "model/object.h"

enum {
    MOST_NUMBERED_SIBLINGS = 10
};

typedef struct Builder {
    MemoryHistory *history;
    Interner holder_index;
    IdMap share_index;
    LIST_OF(size_t) share_holders;
    HolderChanges held; /* This is what each holder has at the moment in hand. */
} Builder;

static size_t find_holder(Builder *builder, const Holder *holder) {
    MemoryHistory *history = builder->history;
    size_t index = intern(&builder->holder_index, (uintptr_t)holder->kind,
                          (const char *)holder->nodes, sizeof holder->nodes);
    if (index == history->holders.count)
        *LIST_PUSH(history->holders) = *holder;
    return index;
}

static size_t place_share(Builder *builder, const MemoryShare *share) {
    Holder holder = {0};
    if (share->resource) {
        const char *kind = object_kind(share->resource);
        holder.kind = kind ? kind : object_type_name(share->resource);
    }
    for (size_t axis = 0; axis < HISTORY_AXES; axis++) {
        MemoryTree *tree = &builder->history->trees[axis];
        holder.nodes[axis] =
            share->resource ? memory_tree_add(tree, share->resource, share->memory, (MemoryNode){0})
                            : memory_tree_add_unbound(tree, share->memory, 0, share->is_certain);
    }
    return find_holder(builder, &holder);
}

/* Most shares are there at many moments, so each is placed once. */
static size_t holder_of(Builder *builder, const MemoryShare *share) {
    const Object *object = share->resource ? share->resource : share->memory;
    if (object->summarized_count)
        return place_share(builder, share);
    size_t index =
        id_map_add(&builder->share_index, object->facts.id, builder->share_holders.count);
    if (index == builder->share_holders.count) {
        size_t holder = place_share(builder, share);
        *LIST_PUSH(builder->share_holders) = holder;
        *LIST_PUSH(builder->history->objects) = (HeldObject){.object = object, .holder = holder};
    }
    /* An unnamed resource goes by the name of its memory, of which it may have several. */
    bool may_move = share->resource && !object_best_name(object) && share->memory->name;
    return may_move ? place_share(builder, share) : builder->share_holders.items[index];
}

static int compare_changes(const void *left, const void *right) {
    return COMPARE(((const HolderChange *)left)->holder, ((const HolderChange *)right)->holder);
}

/* Leaves one change for each holder, and none that is zero. */
static void merge_changes(HolderChanges *changes) {
    LIST_SORT(*changes, compare_changes);
    size_t kept = 0;
    for (size_t i = 0; i < changes->count;) {
        HolderChange sum = {.holder = changes->items[i].holder};
        for (; i < changes->count && changes->items[i].holder == sum.holder; i++) {
            sum.bytes += changes->items[i].bytes;
            sum.count += changes->items[i].count;
        }
        if (sum.bytes || sum.count)
            changes->items[kept++] = sum;
    }
    changes->count = kept;
}

static void add_state(Builder *builder, Process *process, const MemoryMoment *moment) {
    MemoryHistory *history = builder->history;
    MemoryReport report;
    memory_report_for(&report, process,
                      (MemoryQuestion){.ticks = moment->ticks,
                                       .candidates = &moment->alive,
                                       .wants_shares = true});
    HolderChanges now = {0};
    while (now.count < builder->held.count)
        (void)LIST_PUSH(now);
    for (size_t i = 0; i < report.shares.count; i++) {
        size_t holder = holder_of(builder, &report.shares.items[i]);
        while (now.count <= holder)
            (void)LIST_PUSH(now);
        now.items[holder].bytes += report.shares.items[i].bytes;
        now.items[holder].count += report.shares.items[i].count;
    }
    MemoryState *state = LIST_PUSH(history->states);
    *state = (MemoryState){.allocated = report.allocated,
                           .bound = report.bound,
                           .aliased = report.aliased,
                           .allocation_count = report.allocation_count};
    for (size_t i = 0; i < now.count; i++) {
        HolderChange before = i < builder->held.count ? builder->held.items[i] : (HolderChange){0};
        HolderChange change = {.holder = i,
                               .bytes = now.items[i].bytes - before.bytes,
                               .count = now.items[i].count - before.count};
        if (change.bytes || change.count)
            *LIST_PUSH(state->changes) = change;
        if (now.items[i].bytes > history->holders.items[i].most_bytes)
            history->holders.items[i].most_bytes = now.items[i].bytes;
    }
    free(builder->held.items);
    builder->held = now;
    memory_report_free(&report);
}

/* Where many leaves of one parent have names that differ only in their numbers, it moves their
 * holders to one leaf with that pattern. */
static void fold_numbers(MemoryHistory *history, MemoryTree *tree) {
    size_t count = tree->nodes.count;
    bool *has_children = must_allocate(count, sizeof *has_children);
    size_t *pattern_of = must_allocate(count, sizeof *pattern_of);
    size_t *alike = must_allocate(count, sizeof *alike);
    Interner patterns = {0};
    Text text = {0};
    /* Going backwards meets children before their parent. */
    for (size_t i = count; i-- > 0;) {
        const MemoryNode *node = &tree->nodes.items[i];
        if (node->parent != NOT_FOUND)
            has_children[node->parent] = true;
        text_clear(&text);
        pattern_append(&text, bytes_of(node->name));
        pattern_of[i] = intern(&patterns, node->parent, must_string(&text), text.length);
        alike[pattern_of[i]] += !has_children[i];
    }
    for (size_t i = 0; i < history->holders.count; i++) {
        size_t *node = &history->holders.items[i].nodes[0];
        if (!has_children[*node] && alike[pattern_of[*node]] > MOST_NUMBERED_SIBLINGS)
            *node = memory_tree_word(tree, tree->nodes.items[*node].parent,
                                     patterns.keys.items[pattern_of[*node]].text);
    }
    text_free(&text);
    interner_free(&patterns);
    free(alike);
    free(pattern_of);
    free(has_children);
}

/* Moves the holders of the smallest nodes to one node under the nearest parent that stays. */
static void fold_axis(MemoryHistory *history, size_t axis, size_t most_nodes) {
    MemoryTree *tree = &history->trees[axis];
    size_t count = tree->nodes.count;
    uint64_t *sizes = must_allocate(2 * count, sizeof *sizes);
    for (size_t i = 0; i < history->holders.count; i++)
        for (size_t node = history->holders.items[i].nodes[axis]; node != NOT_FOUND;
             node = tree->nodes.items[node].parent)
            sizes[node] += history->holders.items[i].most_bytes;
    uint64_t *sorted = memcpy(sizes + count, sizes, count * sizeof *sizes);
    qsort(sorted, count, sizeof *sorted, compare_numbers);
    uint64_t largest_folded = sorted[count - 1 - most_nodes];
    for (size_t i = 0; i < history->holders.count; i++) {
        size_t *node = &history->holders.items[i].nodes[axis];
        size_t kept = *node;
        while (kept != NOT_FOUND && sizes[kept] <= largest_folded)
            kept = tree->nodes.items[kept].parent;
        history->is_folded |= kept != *node && sizes[*node];
        if (kept != *node)
            *node = memory_tree_word(tree, kept, "(too many to list)");
    }
    free(sizes);
}

static void merge_holders(Builder *builder) {
    MemoryHistory *history = builder->history;
    size_t count = history->holders.count;
    size_t *moved = must_allocate(count, sizeof *moved);
    Holder *old = history->holders.items;
    memset(&history->holders, 0, sizeof history->holders);
    interner_free(&builder->holder_index);
    builder->holder_index = (Interner){0};
    for (size_t i = 0; i < count; i++)
        moved[i] = find_holder(builder, &old[i]);
    for (size_t i = 0; i < history->objects.count; i++)
        history->objects.items[i].holder = moved[history->objects.items[i].holder];
    for (size_t at = 0; at < history->states.count; at++) {
        HolderChanges *changes = &history->states.items[at].changes;
        for (size_t i = 0; i < changes->count; i++)
            changes->items[i].holder = moved[changes->items[i].holder];
        merge_changes(changes);
    }
    free(old);
    free(moved);
}

void memory_history_make(MemoryHistory *history, const MemoryMoments *moments, size_t most_nodes) {
    *history = (MemoryHistory){.trees = {{.axis = MEMORY_BY_DEFAULT},
                                         {.axis = MEMORY_BY_KIND},
                                         {.axis = MEMORY_BY_CALLER}}};
    Builder builder = {.history = history};
    for (size_t i = 0; i < moments->list.count; i++)
        add_state(&builder, moments->process, &moments->list.items[i]);
    fold_numbers(history, &history->trees[0]);
    for (size_t axis = 0; axis < HISTORY_AXES; axis++)
        if (history->trees[axis].nodes.count > most_nodes)
            fold_axis(history, axis, most_nodes);
    merge_holders(&builder);
    interner_free(&builder.holder_index);
    id_map_free(&builder.share_index);
    free(builder.share_holders.items);
    free(builder.held.items);
}

void memory_history_free(MemoryHistory *history) {
    for (size_t axis = 0; axis < HISTORY_AXES; axis++)
        memory_tree_free(&history->trees[axis]);
    for (size_t i = 0; i < history->states.count; i++)
        free(history->states.items[i].changes.items);
    free(history->states.items);
    free(history->holders.items);
    free(history->objects.items);
}
