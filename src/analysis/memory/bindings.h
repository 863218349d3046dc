/* Where resources lie in allocations, sparse ones included. The caller owns each list. */
#ifndef GPUNAMES_ANALYSIS_MEMORY_BINDINGS_H
#define GPUNAMES_ANALYSIS_MEMORY_BINDINGS_H

#include "model/process.h"

/* A resource's place in an allocation. */
typedef struct Binding {
    const Object *resource;
    uint64_t memory_id;
    uint64_t offset, size;
    uint64_t ticks;
    uint64_t unbound_ticks; /* of a sparse range that was unbound; else 0 */
    uint64_t own_bytes;     /* those that count for it: the rest are aliased */
    unsigned rank;          /* Where bindings overlap, the lowest has the bytes. */
    bool is_further;        /* It is a sparse resource's range, and not the first. */
} Binding;

typedef LIST_OF(Binding) Bindings;

/* Adds all bindings that the resource ever had, as far as they are known. */
void bindings_add_ever(Bindings *bindings, const Object *resource);
/* Those that it had last: it was not unbound from them. */
Bindings bindings_last(const Object *resource);
/* Adds those that it had at that moment, if it was alive. */
void bindings_add(Bindings *bindings, const Object *resource, uint64_t ticks);
/* Sorts them by allocation and offset, and works out own_bytes. They are of one process. */
void bindings_settle(Bindings *bindings);

#endif
