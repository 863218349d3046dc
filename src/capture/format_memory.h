/* The layout of what a capture says of sparse bindings, refused allocations and budgets. */
#ifndef GPUNAMES_CAPTURE_FORMAT_MEMORY_H
#define GPUNAMES_CAPTURE_FORMAT_MEMORY_H

#include "capture/format.h"

/* These go on from CaptureHeapFlag. */
enum CaptureHeapUse {
    CAPTURE_HEAP_UPLOAD = 1 << 1,
    CAPTURE_HEAP_READBACK = 1 << 2,
};

typedef struct CaptureSparse {
    uint64_t horizon_ticks; /* Ranges that were unbound up to then are no longer listed. */
} CaptureSparse;

/* A part of a sparse resource, and the memory behind it. */
typedef struct CaptureSparseRange {
    uint64_t memory_id;
    uint64_t offset, size;
    uint64_t ticks;
    uint64_t unbound_ticks;         /* 0 while it is bound */
    uint64_t subresource, position; /* Where it lies in the resource, in the writer's own terms. */
} CaptureSparseRange;

/* The refused allocations of one stack, heap and result. All but `count` tell of the first. */
typedef struct CaptureRefusal {
    uint64_t count;
    CaptureMoment at;
    uint64_t size;      /* 0 if it is not known */
    uint64_t heap_used; /* by this process */
    uint64_t budget;    /* 0 if it is not known */
    uint32_t heap;      /* as in CaptureMemory */
    uint32_t stack;
    uint32_t type;    /* a CaptureType's index */
    uint32_t is_rest; /* It counts all those for which there was no record left. */
} CaptureRefusal;

/* What the driver said when it was last asked. */
typedef struct CaptureBudget {
    uint64_t budget;
    uint32_t heap; /* index into the header's heaps */
    uint32_t reserved;
} CaptureBudget;

#endif
