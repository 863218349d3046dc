#include "track/memory_totals.h"
#include "capture/space.h"
#include "os/clock.h"
#include "os/thread.h"
#include "track/memory/records.h"

#include <string.h>

static OsLock heaps_lock;

/* The peak is the moment at which most memory was held, and of that most was bound. */
static uint64_t bound_bytes, bound_at_peak;
static uint64_t adapter_ids[CAPTURE_MAX_HEAPS];

void memory_totals_forget(void) {
    heaps_lock = (OsLock){0};
    bound_bytes = bound_at_peak = 0;
    memory_records_forget();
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

void memory_totals_add(uint32_t heap, uint64_t size) {
    CaptureHeader *header = capture_header;
    uint64_t peak_before = atomic_get64(&header->memory_peak);
    add(&header->memory_used, &header->memory_peak, size);
    note_peak(atomic_get64(&header->memory_peak) > peak_before);
    if (heap < CAPTURE_MAX_HEAPS)
        add(&header->heaps[heap].used, &header->heaps[heap].peak, size);
}

void memory_totals_remove(uint32_t heap, uint64_t size) {
    atomic_add64(&capture_header->memory_used, 0 - size);
    if (heap < CAPTURE_MAX_HEAPS)
        atomic_add64(&capture_header->heaps[heap].used, 0 - size);
}

void memory_totals_bind(uint64_t size) {
    atomic_add64(&bound_bytes, size);
    note_peak(false);
}

void memory_totals_unbind(uint64_t size) {
    atomic_add64(&bound_bytes, 0 - size);
}
