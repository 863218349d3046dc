/* An adapter's heaps in the capture. Any thread may call these. */
#ifndef GPUNAMES_D3D_MEMORY_HEAPS_H
#define GPUNAMES_D3D_MEMORY_HEAPS_H

#include "d3d/com.h"

/* What memory is for. Each is a heap of its own in the capture, with this as its index. */
typedef enum HeapUse {
    HEAP_LOCAL,
    HEAP_UPLOAD,
    HEAP_READBACK,
    HEAP_USE_COUNT,
} HeapUse;

/* Zeros stand for what is not known. */
typedef struct AdapterFacts {
    DXGI_ADAPTER_DESC description;
    uint64_t local_budget, system_budget;
} AdapterFacts;

/* Returns the number of the local heap that all of the adapter's devices share, or UINT32_MAX. */
uint32_t heaps_define(const char *adapter, const AdapterFacts *facts);

/* The heap for that use on the adapter of a local heap, which may be UINT32_MAX. */
uint32_t heaps_for_use(uint32_t local, HeapUse use);

#endif
