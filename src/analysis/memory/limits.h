/* What the driver allowed and refused: each heap's budget, and refused allocations. The results
 * point into the process. */
#ifndef GPUNAMES_ANALYSIS_MEMORY_LIMITS_H
#define GPUNAMES_ANALYSIS_MEMORY_LIMITS_H

#include "analysis/memory.h"
#include "capture/format_memory.h"

typedef struct Refusal {
    CaptureRefusal facts;
    const char *result;
    Object request; /* It has the type, size and stack of the object that was asked for. */
} Refusal;

typedef LIST_OF(Refusal) Refusals;

typedef struct MemoryLimits {
    uint64_t budgets[CAPTURE_MAX_HEAPS]; /* 0 where the driver told none */
    Refusals refusals;                   /* oldest first */
} MemoryLimits;

/* The caller frees `refusals.items`. */
MemoryLimits memory_limits(Process *process);

/* NULL if the capture had no room for its heap. */
const CaptureHeap *refusal_heap(const Refusal *refusal);
/* Whether history or its summary still knows what was alive then. */
bool refusal_knows_holders(const Refusal *refusal);
/* Whether only the summary does, so that their sizes may be those of a little earlier. */
bool refusal_is_summarized(const Refusal *refusal);

/* Who held the heap at that moment, as one level of nodes. The process needs LOAD_OBJECTS. Free it
 * with memory_report_free(). */
void refusal_holders(MemoryReport *report, const Refusal *refusal);

#endif
