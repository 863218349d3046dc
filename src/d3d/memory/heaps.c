#include "d3d/memory/heaps.h"
#include "track/memory.h"
#include "track/memory/records.h"

/* By the number of the local heap. The other heaps are defined when they are first used. */
static struct SystemMemory {
    uint64_t adapter_id, capacity, budget;
    uint32_t heaps[HEAP_USE_COUNT]; /* Each is one more than the heap's number, or else 0. */
} systems[CAPTURE_MAX_HEAPS];

uint32_t heaps_define(const char *adapter, const AdapterFacts *facts) {
    const DXGI_ADAPTER_DESC *description = &facts->description;
    uint64_t id =
        (uint64_t)description->AdapterLuid.HighPart << 32 | description->AdapterLuid.LowPart;
    uint32_t heap = memory_define_heap(adapter, id, HEAP_LOCAL, description->DedicatedVideoMemory,
                                       CAPTURE_HEAP_DEVICE_LOCAL);
    if (heap >= CAPTURE_MAX_HEAPS)
        return heap;
    memory_record_budget(heap, facts->local_budget);
    atomic_set64(&systems[heap].adapter_id, id);
    atomic_set64(&systems[heap].capacity, description->SharedSystemMemory);
    atomic_set64(&systems[heap].budget, facts->system_budget);
    return heap;
}

uint32_t heaps_for_use(uint32_t local, HeapUse use) {
    if (use == HEAP_LOCAL || local >= CAPTURE_MAX_HEAPS)
        return local;
    struct SystemMemory *system = &systems[local];
    uint32_t known = atomic_get32(&system->heaps[use]);
    if (known)
        return known - 1;
    /* Threads that race here are given the same heap. */
    uint32_t heap =
        memory_define_heap(capture_header->heaps[local].adapter, atomic_get64(&system->adapter_id),
                           use, atomic_get64(&system->capacity),
                           use == HEAP_UPLOAD ? CAPTURE_HEAP_UPLOAD : CAPTURE_HEAP_READBACK);
    memory_record_budget(heap, atomic_get64(&system->budget));
    atomic_set32(&system->heaps[use], heap + 1);
    return heap;
}
