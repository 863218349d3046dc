/* Who held a process's memory at each of many moments. The caller owns a history, which points into
 * its process. That needs LOAD_OBJECTS. */
#ifndef GPUNAMES_ANALYSIS_MEMORY_HISTORY_H
#define GPUNAMES_ANALYSIS_MEMORY_HISTORY_H

#include "analysis/memory/moments.h"
#include "analysis/memory/tree.h"

enum {
    HISTORY_AXES = 3 /* They are by name (the default axis), by kind and by caller. */
};

/* The resources of one kind that have the same node in each tree. */
typedef struct Holder {
    size_t nodes[HISTORY_AXES];
    const char *kind; /* It is NULL for bytes that no resource is bound to. */
    uint64_t most_bytes;
} Holder;

/* What a holder has gained since the moment before. The amounts wrap, to subtract. */
typedef struct HolderChange {
    size_t holder;
    uint64_t bytes, count;
} HolderChange;

typedef LIST_OF(HolderChange) HolderChanges;

typedef struct MemoryState {
    uint64_t allocated, bound, aliased, allocation_count;
    HolderChanges changes;
} MemoryState;

/* A resource, or an allocation for its unbound bytes. */
typedef struct HeldObject {
    const Object *object;
    size_t holder;
} HeldObject;

typedef struct MemoryHistory {
    /* A node comes after its parent, and only its name and place mean anything. */
    MemoryTree trees[HISTORY_AXES];
    LIST_OF(Holder) holders;
    LIST_OF(MemoryState) states; /* There is one for each moment. */
    LIST_OF(HeldObject) objects;
    bool is_folded; /* Some small nodes are counted together. */
} MemoryHistory;

/* Many leaves that differ only in their numbers become one. Where a tree has more than
 * `most_nodes`, the smallest under each parent become one. */
void memory_history_make(MemoryHistory *history, const MemoryMoments *moments, size_t most_nodes);
void memory_history_free(MemoryHistory *history);

#endif
