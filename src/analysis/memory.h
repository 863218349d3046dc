/* Who holds the memory. Each allocated byte is counted once, whatever is bound to it. */
#ifndef GPUNAMES_ANALYSIS_MEMORY_H
#define GPUNAMES_ANALYSIS_MEMORY_H

#include "analysis/memory/bindings.h"
#include "analysis/memory/tree.h"

typedef struct MemoryQuestion {
    uint64_t ticks;
    MemoryAxis axis;
    bool is_of_one_heap;
    uint32_t heap;
    /* If this is not NULL, it has all the allocations and bound resources that were alive. */
    const ObjectList *candidates;
    bool wants_shares; /* The report then lists shares, and its tree is empty. */
} MemoryQuestion;

/* Some bytes of an allocation, and whose they are. */
typedef struct MemoryShare {
    const Object *resource; /* It is NULL for unbound bytes. */
    const Object *memory;
    uint64_t bytes, count;
    bool is_certain; /* This is as for memory_tree_add_unbound(). */
} MemoryShare;

typedef struct MemoryReport {
    MemoryQuestion question;
    uint64_t allocated, bound, aliased, imported;
    ObjectList allocations; /* One of the summary stands for many. */
    uint64_t allocation_count;
    Bindings bindings;
    uint64_t heap_bytes[CAPTURE_MAX_HEAPS], heap_allocations[CAPTURE_MAX_HEAPS];
    MemoryTree tree;
    LIST_OF(MemoryShare) shares;
} MemoryReport;

void memory_report_for(MemoryReport *report, Process *process, MemoryQuestion question);
/* Of all heaps, along the default axis. */
void memory_report(MemoryReport *report, Process *process, uint64_t ticks);
void memory_report_free(MemoryReport *report);

/* Whether it is an allocation that a resource was ever bound to, or may have been. */
bool memory_had_resources(const Object *memory);

/* "device-local" or "host", or for Direct3D also "upload" or "readback". */
const char *memory_heap_word(const CaptureHeap *heap);

/* Which of the GPUs that have its adapter's name the heap belongs to, from 1. */
uint32_t memory_adapter_number(const Process *process, uint32_t heap);

/* When most was allocated, and of that most was bound. Format 1 knows it only of the history that
 * it kept. */
uint64_t memory_peak_ticks(const Process *process);

/* The bytes of the objects together: a resource inside an allocation that is listed adds none.
 * The objects of one process must stand together. */
uint64_t memory_of_objects(const ObjectList *objects);

#endif
