#include "analysis/memory/tree.h"
#include "analysis/callers.h"
#include "base/pattern.h"
#include "base/tree.h"
#include "model/kinds.h"
#include "model/object.h"
#include "model/stacks.h"
#include "symbols/function_names.h"

enum {
    MOST_NAME_PARTS = 31 /* What lies deeper in a name stays one part. */
};

static size_t find_part(MemoryTree *tree, size_t parent, Bytes part, bool is_ours) {
    size_t index = intern(&tree->names, (uint64_t)parent << 1 | is_ours, part.data, part.size);
    size_t depth = parent == NOT_FOUND ? 0 : tree->nodes.items[parent].depth + 1;
    if (index == tree->nodes.count)
        *LIST_PUSH(tree->nodes) = (MemoryNode){.name = tree->names.keys.items[index].text,
                                               .is_ours = is_ours,
                                               .parent = parent,
                                               .depth = depth};
    return index;
}

size_t memory_tree_word(MemoryTree *tree, size_t parent, const char *word) {
    return find_part(tree, parent, (Bytes){.data = word, .size = strlen(word)}, true);
}

/* The part is what has been written to the scratch text. */
static size_t find_written(MemoryTree *tree, size_t parent, bool is_ours) {
    Bytes part = {.data = must_string(&tree->scratch), .size = tree->scratch.length};
    size_t node = find_part(tree, parent, part, is_ours);
    text_clear(&tree->scratch);
    return node;
}

static size_t find_name(MemoryTree *tree, const char *name) {
    size_t node = NOT_FOUND;
    const char *part = name + strspn(name, "/");
    if (!*part)
        return find_part(tree, node, (Bytes){.data = name, .size = strlen(name)}, false);
    for (size_t depth = 1; *part; depth++) {
        size_t length = depth < MOST_NAME_PARTS ? strcspn(part, "/") : strlen(part);
        node = find_part(tree, node, (Bytes){.data = part, .size = length}, false);
        part += length + strspn(part + length, "/");
    }
    return node;
}

static size_t find_kind(MemoryTree *tree, size_t parent, const Object *resource) {
    const char *kind = object_kind(resource);
    return memory_tree_word(tree, parent, kind ? kind : object_type_name(resource));
}

/* An unnamed resource goes by the name of its memory. */
static size_t node_by_name(MemoryTree *tree, const Object *resource, const Object *memory) {
    if (object_best_name(resource))
        return find_name(tree, object_best_name(resource));
    size_t node = memory->name
                      ? find_name(tree, memory->name)
                      : memory_tree_word(tree, memory_tree_word(tree, NOT_FOUND, "(unnamed)"),
                                         object_type_name(resource));
    bool is_named_enough = memory->name && !object_has(memory, CAPTURE_OBJECT_SHARED);
    return tree->axis == MEMORY_BY_NAME || is_named_enough ? node : find_kind(tree, node, resource);
}

/* Below its kind, a resource goes by the pattern of its name, or else by its format and extent. */
static size_t node_by_kind(MemoryTree *tree, const Object *resource) {
    size_t node = find_kind(tree, NOT_FOUND, resource);
    const char *name = object_best_name(resource);
    if (name)
        pattern_append(&tree->scratch, (Bytes){.data = name, .size = strlen(name)});
    else
        object_describe_details(resource, &tree->scratch);
    return tree->scratch.length ? find_written(tree, node, !name) : node;
}

static size_t node_by_holder(MemoryTree *tree, const Object *resource) {
    const char *name = object_best_name(resource);
    if (!name)
        return find_kind(tree, NOT_FOUND, resource);
    name += strspn(name, "/");
    pattern_append(&tree->scratch, (Bytes){.data = name, .size = strcspn(name, "/")});
    return find_written(tree, NOT_FOUND, false);
}

static size_t find_frame(MemoryTree *tree, size_t parent, const Symbol *frame) {
    if (frame->function)
        function_shorten(frame->function, &tree->scratch);
    else
        symbol_describe_place(frame, &tree->scratch);
    return find_written(tree, parent, false);
}

/* What lies outside main() is the C library's, and the same for all. */
static size_t count_to_main(const Symbol *stack, size_t count, const Symbol *site) {
    for (size_t i = (size_t)(site - stack); i < count; i++)
        if (stack[i].function && strcmp(stack[i].function, "main") == 0)
            return i + 1;
    return count;
}

/* The functions that lead to the resource's site, and then the site's line. */
static size_t find_stack(MemoryTree *tree, const Object *resource) {
    size_t count;
    const Symbol *stack = object_stack(resource, &count);
    const Symbol *site = object_site(resource);
    if (!site)
        return memory_tree_word(tree, NOT_FOUND, "(no stack)");
    size_t node = NOT_FOUND;
    size_t depth = 0;
    for (size_t i = count_to_main(stack, count, site); i-- > 0 && &stack[i] != site;)
        if (!caller_is_passed_over(&stack[i]) && ++depth < MEMORY_MAX_DEPTH - 2)
            node = find_frame(tree, node, &stack[i]);
    node = find_frame(tree, node, site);
    if (!site->function || !site->line)
        return node;
    symbol_describe_place(site, &tree->scratch);
    return find_written(tree, node, false);
}

static size_t node_by_caller(MemoryTree *tree, const Object *resource) {
    size_t node = id_map_find(&tree->stack_nodes, resource->facts.stack);
    return node != NOT_FOUND
               ? node
               : id_map_add(&tree->stack_nodes, resource->facts.stack, find_stack(tree, resource));
}

static size_t credit(MemoryTree *tree, size_t node, MemoryNode amount) {
    for (size_t at = node; at != NOT_FOUND; at = tree->nodes.items[at].parent) {
        tree->nodes.items[at].bytes += amount.bytes;
        tree->nodes.items[at].count += amount.count;
    }
    return node;
}

size_t memory_tree_add(MemoryTree *tree, const Object *resource, const Object *memory,
                       MemoryNode amount) {
    return credit(tree,
                  tree->axis == MEMORY_BY_KIND     ? node_by_kind(tree, resource)
                  : tree->axis == MEMORY_BY_CALLER ? node_by_caller(tree, resource)
                  : tree->axis == MEMORY_BY_HOLDER ? node_by_holder(tree, resource)
                                                   : node_by_name(tree, resource, memory),
                  amount);
}

size_t memory_tree_add_unbound(MemoryTree *tree, const Object *memory, uint64_t bytes,
                               bool is_certain) {
    bool has_names = tree->axis == MEMORY_BY_DEFAULT || tree->axis == MEMORY_BY_NAME;
    size_t parent = has_names && memory->name ? find_name(tree, memory->name) : NOT_FOUND;
    return credit(tree, memory_tree_word(tree, parent, is_certain ? "(not bound)" : "(not known)"),
                  (MemoryNode){.bytes = bytes});
}

void memory_tree_finish(MemoryTree *tree) {
    size_t count = tree->nodes.count;
    TreeLink *links = must_allocate(count, sizeof *links);
    for (size_t i = 0; i < count; i++)
        links[i] = (TreeLink){tree->nodes.items[i].parent, tree->nodes.items[i].bytes};
    tree->nodes.items = tree_reorder(tree->nodes.items, sizeof(MemoryNode),
                                     offsetof(MemoryNode, parent), links, count);
    tree->nodes.capacity = count;
}

/* For each node, the index of its pattern among those of its siblings. */
static size_t *find_patterns(MemoryTree *tree, Interner *patterns) {
    size_t *indexes = must_allocate(tree->nodes.count, sizeof *indexes);
    for (size_t i = 0; i < tree->nodes.count; i++) {
        const MemoryNode *node = &tree->nodes.items[i];
        pattern_append(&tree->scratch, (Bytes){.data = node->name, .size = strlen(node->name)});
        indexes[i] = intern(patterns, (uint64_t)node->parent << 1 | node->is_ours,
                            must_string(&tree->scratch), tree->scratch.length);
        text_clear(&tree->scratch);
    }
    return indexes;
}

void memory_tree_fold(MemoryTree *tree, size_t most_siblings) {
    size_t count = tree->nodes.count;
    const MemoryNode *nodes = tree->nodes.items;
    Interner patterns = {0};
    size_t *pattern_of = find_patterns(tree, &patterns);
    MemoryNode *alike = must_allocate(count, sizeof *alike);
    /* A root's parent is NOT_FOUND, which wraps to the first. */
    size_t *children = must_allocate(count + 1, sizeof *children);
    for (size_t i = 0; i < count; i++) {
        children[nodes[i].parent + 1]++;
        alike[pattern_of[i]].count++;
        alike[pattern_of[i]].bytes += nodes[i].bytes;
    }
    MemoryTree folded = {.axis = tree->axis};
    size_t *moved = must_allocate(count, sizeof *moved);
    for (size_t i = 0; i < count; i++) {
        const MemoryNode *node = &nodes[i];
        bool folds = !node->is_ours && children[node->parent + 1] > most_siblings &&
                     alike[pattern_of[i]].count > 1 &&
                     node->bytes <= alike[pattern_of[i]].bytes / 10;
        const char *name = folds ? patterns.keys.items[pattern_of[i]].text : node->name;
        moved[i] = find_part(&folded, node->parent == NOT_FOUND ? NOT_FOUND : moved[node->parent],
                             (Bytes){.data = name, .size = strlen(name)}, node->is_ours);
        folded.nodes.items[moved[i]].bytes += node->bytes;
        folded.nodes.items[moved[i]].count += node->count;
    }
    free(moved);
    free(children);
    free(alike);
    free(pattern_of);
    interner_free(&patterns);
    memory_tree_free(tree);
    memory_tree_finish(&folded);
    *tree = folded;
}

void memory_tree_free(MemoryTree *tree) {
    free(tree->nodes.items);
    interner_free(&tree->names);
    id_map_free(&tree->stack_nodes);
    text_free(&tree->scratch);
}
