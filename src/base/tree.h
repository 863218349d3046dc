/* Puts the nodes of one or more trees in the order that they are printed in. It is for the CLI, and
 * exits when memory runs out. It has no state, so any thread may call it. */
#ifndef GPUNAMES_BASE_TREE_H
#define GPUNAMES_BASE_TREE_H

#include <stddef.h>
#include <stdint.h>

typedef struct TreeLink {
    size_t parent; /* The parent's index, which is lower, or NOT_FOUND for a root. */
    uint64_t weight;
    size_t position; /* tree_reorder() fills this in. */
} TreeLink;

/* Returns the nodes, each before its children; of siblings the heavier is first, then the lower
 * index. The parent's index at `parent_offset` in each is brought up to date. Frees the links and
 * the old nodes. */
void *tree_reorder(void *nodes, size_t node_size, size_t parent_offset, TreeLink *links,
                   size_t count);

#endif
