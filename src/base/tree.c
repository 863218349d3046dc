#include "base/tree.h"
#include "base/containers.h"

typedef struct Sibling {
    size_t parent_plus_one, index;
    uint64_t weight;
} Sibling;

static int compare_siblings(const void *left, const void *right) {
    const Sibling *a = left;
    const Sibling *b = right;
    if (a->parent_plus_one != b->parent_plus_one)
        return COMPARE(a->parent_plus_one, b->parent_plus_one);
    return a->weight != b->weight ? COMPARE(b->weight, a->weight) : COMPARE(a->index, b->index);
}

static void arrange(TreeLink *links, size_t count) {
    size_t *sizes = must_allocate(count, sizeof *sizes);
    Sibling *siblings = must_allocate(count, sizeof *siblings);
    for (size_t i = count; i-- > 0;) {
        sizes[i]++;
        if (links[i].parent != NOT_FOUND)
            sizes[links[i].parent] += sizes[i];
        siblings[i] = (Sibling){
            .parent_plus_one = links[i].parent + 1, .index = i, .weight = links[i].weight};
    }
    qsort(siblings, count, sizeof *siblings, compare_siblings);
    /* Parents have lower indexes, so each is placed before the run of its children is reached. */
    size_t next = 0;
    for (size_t i = 0; i < count; i++) {
        TreeLink *link = &links[siblings[i].index];
        const TreeLink *parent = link->parent == NOT_FOUND ? NULL : &links[link->parent];
        if (parent && siblings[i].parent_plus_one != siblings[i - 1].parent_plus_one)
            next = parent->position + 1;
        link->position = next;

        next += sizes[siblings[i].index];
    }
    free(sizes);
    free(siblings);
}

void *tree_reorder(void *nodes, size_t node_size, size_t parent_offset, TreeLink *links,
                   size_t count) {
    arrange(links, count);
    char *ordered = must_allocate(count, node_size);
    for (size_t i = 0; i < count; i++) {
        char *node = memcpy(ordered + links[i].position * node_size, (char *)nodes + i * node_size,
                            node_size);
        if (links[i].parent != NOT_FOUND)
            memcpy(node + parent_offset, &links[links[i].parent].position, sizeof(size_t));
    }
    free(nodes);
    free(links);
    return ordered;
}
