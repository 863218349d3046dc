#include "track/memory.h"
#include "track/attributes.h"

static OsLock heaps_lock;

/* The peak is the moment at which most memory was held, and of that most was bound. */
static uint64_t bound_bytes, bound_at_peak;
static uint64_t adapter_ids[CAPTURE_MAX_HEAPS];

void memory_forget(void) {
    heaps_lock = (OsLock){0};
    bound_bytes = bound_at_peak = 0;
}

uint32_t memory_define_heap(const char *adapter, uint64_t adapter_id, uint32_t index,
                            uint64_t capacity, uint32_t flags) {
    CaptureHeap wanted = {.capacity = capacity, .index = index, .flags = flags};
    size_t length = strlen(adapter);
    memcpy(wanted.adapter, adapter,
           length < sizeof wanted.adapter ? length : sizeof wanted.adapter - 1);
    os_lock(&heaps_lock);
    CaptureHeap *heaps = capture_header->heaps;
    uint32_t count = capture_header->heap_count;
    uint32_t at = 0;
    while (at < count && (heaps[at].index != index || adapter_ids[at] != adapter_id ||
                          strcmp(heaps[at].adapter, wanted.adapter) != 0))
        at++;
    if (at == count && count < CAPTURE_MAX_HEAPS) {
        heaps[at] = wanted;
        adapter_ids[at] = adapter_id;
        atomic_set32(&capture_header->heap_count, count + 1);
    }
    os_unlock(&heaps_lock);
    return at < CAPTURE_MAX_HEAPS ? at : UINT32_MAX;
}

static void add(uint64_t *used, uint64_t *peak, uint64_t size) {
    uint64_t now = atomic_add64(used, size) + size;
    for (uint64_t seen; (seen = atomic_get64(peak)) < now && !atomic_replace64(peak, seen, now);)
        continue;
}

/* Threads may race here, and then either's moment will do. */
static void note_peak(bool is_higher) {
    CaptureHeader *header = capture_header;
    uint64_t bound = atomic_get64(&bound_bytes);
    if (atomic_get64(&header->memory_used) == atomic_get64(&header->memory_peak) &&
        (is_higher || bound > atomic_get64(&bound_at_peak))) {
        atomic_set64(&bound_at_peak, bound);
        atomic_set64(&header->peak_ticks, os_ticks());
    }
}

void memory_hold(TrackedObject *object, CaptureMemory where) {
    attribute_add(object, CAPTURE_BLOCK_MEMORY, &where, sizeof where);
    /* What could not be noted would never be released. */
    if (!attribute_get(object, CAPTURE_BLOCK_MEMORY, &where, sizeof where))
        return;
    CaptureHeader *header = capture_header;
    uint64_t peak_before = atomic_get64(&header->memory_peak);
    add(&header->memory_used, &header->memory_peak, object->object.size);
    note_peak(atomic_get64(&header->memory_peak) > peak_before);
    if (where.heap < CAPTURE_MAX_HEAPS)
        add(&header->heaps[where.heap].used, &header->heaps[where.heap].peak, object->object.size);
}

void memory_release(const TrackedObject *object) {
    for (CaptureRef ref = object->attributes; ref; ref = attribute_next(ref)) {
        const CaptureBlock *block = capture_at(ref);
        if (capture_block_kind(block) == CAPTURE_BLOCK_BINDING)
            atomic_add64(&bound_bytes, 0 - ((const CaptureBinding *)(block + 1))->size);
        if (capture_block_kind(block) != CAPTURE_BLOCK_MEMORY)
            continue;
        const CaptureMemory *where = (const CaptureMemory *)(block + 1);
        atomic_add64(&capture_header->memory_used, 0 - object->object.size);
        if (where->heap < CAPTURE_MAX_HEAPS)
            atomic_add64(&capture_header->heaps[where->heap].used, 0 - object->object.size);
    }
}

void memory_bind(TrackedObject *resource, ObjectKey memory, uint64_t offset, uint64_t size) {
    TrackedObject *holder = object_find(memory);
    CaptureBinding binding = {{object_id(holder), memory.handle}, offset, size, os_ticks()};
    attribute_add(resource, CAPTURE_BLOCK_BINDING, &binding, sizeof binding);
    atomic_add64(&bound_bytes, size);
    note_peak(false);
    CaptureRelative source = {object_id(resource), resource->object.handle};
    CaptureRelative earlier;
    if (attribute_get(holder, CAPTURE_BLOCK_SOURCE, &earlier, sizeof earlier) &&
        earlier.id != source.id)
        object_set_flag(holder, CAPTURE_OBJECT_SHARED, true);
    attribute_set(holder, CAPTURE_BLOCK_SOURCE, &source, sizeof source);
}
