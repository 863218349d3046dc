/* Puts the nodes of a forest in the order that they are printed in. */
#ifndef GPUNAMES_BASE_TREE_H
#define GPUNAMES_BASE_TREE_H

#include <stddef.h>
#include <stdint.h>

typedef struct TreeLink {
    size_t parent; /* a lower index, or NOT_FOUND */
    uint64_t weight;
    size_t position; /* worked out */
} TreeLink;

/* Returns the nodes, each before its children; of siblings the heavier is first, then the lower
 * index. The parent's index at `parent_offset` in each is brought up to date. Frees the links and
 * the old nodes. */
void *tree_reorder(void *nodes, size_t node_size, size_t parent_offset, TreeLink *links,
                   size_t count);

#endif
