/* Puts the nodes of a forest in the order that they are printed in. */
#ifndef GPUNAMES_ANALYSIS_TREE_H
#define GPUNAMES_ANALYSIS_TREE_H

#include <stddef.h>
#include <stdint.h>

typedef struct TreeLink {
    size_t parent; /* a lower index, or NOT_FOUND */
    uint64_t weight;
    /* Results. */
    size_t position, depth;
} TreeLink;

/* Each node comes before its children; of siblings the heavier is first, then the lower index. */
void tree_arrange(TreeLink *links, size_t count);

#endif
