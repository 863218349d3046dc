/* Slots and blocks in the capture, handed out through per-thread caches. */
#ifndef GPUNAMES_CAPTURE_HEAP_H
#define GPUNAMES_CAPTURE_HEAP_H

#include "capture/space.h"

enum {
    HEAP_OBJECT_CLASS = 0,
    HEAP_LAST_EXACT_CLASS = 16,  /* class N up to here has N units; then sizes double */
    HEAP_LAST_CACHED_CLASS = 21, /* 8 KiB */
    HEAP_CLASS_COUNT = 33,
    HEAP_BATCH = 32,
};

typedef struct HeapList {
    CaptureRef first;
    uint32_t count;
} HeapList;

/* One thread's at a time. Zero is empty. */
typedef struct HeapCache {
    HeapList lists[HEAP_CLASS_COUNT];
} HeapCache;

bool heap_refill(HeapList *list, unsigned size_class);
void heap_drain(HeapList *list, unsigned size_class);
/* In the child of a fork. */
void heap_forget(void);

/* A free slot keeps its id at 0, so its link lies elsewhere. */
static inline CaptureRef *heap_link(CaptureRef ref, unsigned size_class) {
    void *item = capture_at(ref);
    return size_class == HEAP_OBJECT_CLASS ? &((CaptureLiveObject *)item)->twin
                                           : &((CaptureBlock *)item)->aux;
}

static inline unsigned heap_block_class(size_t length) {
    size_t units = (sizeof(CaptureBlock) + length + CAPTURE_REF_UNIT - 1) / CAPTURE_REF_UNIT;
    if (units <= HEAP_LAST_EXACT_CLASS)
        return (unsigned)units;
    unsigned size_class = HEAP_LAST_EXACT_CLASS;
    for (size_t room = HEAP_LAST_EXACT_CLASS; room < units; room *= 2)
        size_class++;
    return size_class;
}

/* 0 when memory has run out, which the capture then says. */
static inline CaptureRef heap_allocate(HeapCache *cache, unsigned size_class) {
    HeapList *list = &cache->lists[size_class];
    if (!list->first && !heap_refill(list, size_class))
        return 0;
    CaptureRef ref = list->first;
    list->first = *heap_link(ref, size_class);
    list->count--;
    return ref;
}

static inline void heap_free(HeapCache *cache, CaptureRef ref, unsigned size_class) {
    HeapList *list = &cache->lists[size_class];
    *heap_link(ref, size_class) = list->first;
    list->first = ref;
    if (++list->count >= 2 * HEAP_BATCH || size_class > HEAP_LAST_CACHED_CLASS)
        heap_drain(list, size_class);
}

static inline void heap_free_block(HeapCache *cache, CaptureRef ref) {
    heap_free(cache, ref, heap_block_class(capture_block_length(capture_at(ref))));
}

#endif
