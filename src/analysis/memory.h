/* Who holds the memory. Each allocated byte is counted once, whatever is bound to it. */
#ifndef GPUNAMES_ANALYSIS_MEMORY_H
#define GPUNAMES_ANALYSIS_MEMORY_H

#include "model/process.h"

/* A resource's place in an allocation. */
typedef struct Binding {
    const Object *resource;
    uint64_t memory_id;
    uint64_t offset, size;
    uint64_t own_bytes; /* those that no earlier resource has: the rest are aliased */
} Binding;

typedef LIST_OF(Binding) Bindings;

/* Adds the bindings that the resource had made by then. */
void bindings_add(Bindings *bindings, const Object *resource, uint64_t ticks);
/* Sorts them by allocation and offset, and works out own_bytes. They are of one process. */
void bindings_settle(Bindings *bindings);

/* What lies deeper in a name stays one part. */
enum {
    MEMORY_MAX_DEPTH = 32
};

/* One part of a hierarchical name. */
typedef struct MemoryNode {
    const char *name;
    bool is_ours; /* a word of ours, such as "(unnamed)", and no name of the program's */
    size_t parent;
    size_t depth;
    uint64_t bytes, count; /* with all below it */
} MemoryNode;

typedef struct MemoryReport {
    uint64_t allocated, bound, aliased;
    ObjectList allocations; /* One of the summary stands for many. */
    uint64_t allocation_count;
    Bindings bindings;
    uint64_t heap_bytes[CAPTURE_MAX_HEAPS], heap_allocations[CAPTURE_MAX_HEAPS];
    LIST_OF(MemoryNode) nodes; /* each before its children, larger siblings first */
    Interner names;
} MemoryReport;

void memory_report(MemoryReport *report, Process *process, uint64_t ticks);
void memory_report_free(MemoryReport *report);

/* Which of the GPUs that have its adapter's name the heap belongs to, from 1. */
uint32_t memory_adapter_number(const Process *process, uint32_t heap);

/* When most was allocated, and of that most was bound. Format 1 knows it only of the history that
 * it kept. */
uint64_t memory_peak_ticks(const Process *process);

/* The bytes of the objects together: a resource inside an allocation that is listed adds none.
 * The objects of one process must stand together. */
uint64_t memory_of_objects(const ObjectList *objects);

#endif
