/* Sorts bytes into a tree: by name, by kind or by caller. A tree owns its nodes and their names,
 * and one thread may use it at a time. */
#ifndef GPUNAMES_ANALYSIS_MEMORY_TREE_H
#define GPUNAMES_ANALYSIS_MEMORY_TREE_H

#include "model/process.h"

typedef enum MemoryAxis {
    MEMORY_BY_DEFAULT, /* by name, and by kind where names run out */
    MEMORY_BY_NAME,
    MEMORY_BY_KIND,
    MEMORY_BY_CALLER,
    MEMORY_BY_HOLDER, /* one level: the pattern of a name's first part, or else the kind */
} MemoryAxis;

enum {
    MEMORY_MAX_DEPTH = 128 /* No node is as deep as this. */
};

typedef struct MemoryNode {
    const char *name;
    bool is_ours; /* a word of ours, such as "(unnamed)", and no name of the program's */
    size_t parent;
    size_t depth;
    uint64_t bytes, count; /* with all below it */
} MemoryNode;

typedef struct MemoryTree {
    MemoryAxis axis;
    LIST_OF(MemoryNode) nodes;
    Interner names;
    IdMap stack_nodes; /* the innermost node of each stack */
    Text scratch;
} MemoryTree;

/* Adds the bytes and count of `amount`, which the resource has in that allocation. Like the next
 * two, it returns the node. */
size_t memory_tree_add(MemoryTree *tree, const Object *resource, const Object *memory,
                       MemoryNode amount);
/* Unless `is_certain`, the bytes may hold resources whose place is not known. */
size_t memory_tree_add_unbound(MemoryTree *tree, const Object *memory, uint64_t bytes,
                               bool is_certain);
/* Finds or adds an empty node with a word of ours. `parent` may be NOT_FOUND. */
size_t memory_tree_word(MemoryTree *tree, size_t parent, const char *word);
/* Puts each node before its children, and larger siblings first. Add nothing after it. */
void memory_tree_finish(MemoryTree *tree);
/* Where a finished tree has more than `most_siblings` under one node, makes one node of those whose
 * names differ only in their numbers. One that has a tenth of all their bytes stays. */
void memory_tree_fold(MemoryTree *tree, size_t most_siblings);
void memory_tree_free(MemoryTree *tree);

#endif
