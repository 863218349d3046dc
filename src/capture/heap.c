#include "capture/heap.h"
#include "os/thread.h"

#include <string.h>

enum {
    CHUNK_HEADER_UNITS = sizeof(CaptureChunk) / CAPTURE_REF_UNIT
};

/* What the threads share of one class: items given back, and the rest of its newest chunk. */
typedef struct Depot {
    OsLock lock;
    HeapList returned;
    CaptureRef fresh;
    uint32_t fresh_count;
} Depot;

static Depot depots[HEAP_CLASS_COUNT];

static uint32_t class_units(unsigned size_class) {
    if (size_class == HEAP_OBJECT_CLASS)
        return sizeof(CaptureLiveObject) / CAPTURE_REF_UNIT;
    if (size_class <= HEAP_LAST_EXACT_CLASS)
        return size_class;
    return (uint32_t)HEAP_LAST_EXACT_CLASS << (size_class - HEAP_LAST_EXACT_CLASS);
}

static uint32_t batch_size(unsigned size_class) {
    return size_class <= HEAP_LAST_EXACT_CLASS ? HEAP_BATCH : 1;
}

static void push(HeapList *list, CaptureRef ref, unsigned size_class) {
    *heap_link(ref, size_class) = list->first;
    list->first = ref;
    list->count++;
}

static void move_items(HeapList *from, HeapList *to, uint32_t count, unsigned size_class) {
    for (; count > 0 && from->first; count--) {
        CaptureRef ref = from->first;
        from->first = *heap_link(ref, size_class);
        from->count--;
        push(to, ref, size_class);
    }
}

static void take_chunk_locked(Depot *depot, unsigned size_class) {
    uint32_t units = class_units(size_class);
    uint32_t span = (CHUNK_HEADER_UNITS + units - 1) / CAPTURE_REFS_PER_CHUNK + 1;
    CaptureRef chunk = capture_take_chunks(
        size_class == HEAP_OBJECT_CLASS ? CAPTURE_CHUNK_OBJECTS : CAPTURE_CHUNK_BLOCKS, span);
    if (!chunk)
        return;
    depot->fresh = chunk + CHUNK_HEADER_UNITS;
    depot->fresh_count = (span * CAPTURE_REFS_PER_CHUNK - CHUNK_HEADER_UNITS) / units;
}

static void carve_locked(Depot *depot, HeapList *list, unsigned size_class) {
    if (depot->fresh_count == 0)
        take_chunk_locked(depot, size_class);
    uint32_t units = class_units(size_class);
    uint32_t count = batch_size(size_class);
    if (count > depot->fresh_count)
        count = depot->fresh_count;
    /* Backwards, so that they are handed out in the order of their addresses. */
    for (uint32_t i = count; i-- > 0;)
        push(list, depot->fresh + i * units, size_class);
    depot->fresh += count * units;
    depot->fresh_count -= count;
}

bool heap_refill(HeapList *list, unsigned size_class) {
    Depot *depot = &depots[size_class];
    os_lock(&depot->lock);
    move_items(&depot->returned, list, batch_size(size_class), size_class);
    if (!list->first)
        carve_locked(depot, list, size_class);
    os_unlock(&depot->lock);
    return list->first != 0;
}

void heap_drain(HeapList *list, unsigned size_class) {
    Depot *depot = &depots[size_class];
    os_lock(&depot->lock);
    move_items(list, &depot->returned, HEAP_BATCH, size_class);
    os_unlock(&depot->lock);
}

void heap_forget(void) {
    memset(depots, 0, sizeof depots);
}
