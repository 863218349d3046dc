#include "progress/ring.h"
#include "os/atomic.h"

/* Ranges are released in order, so the bytes in use are always those just before the head. */
bool ring_reserve(Ring *ring, size_t size, RingRange *range) {
    uint32_t skipped = ring->head + size > ring->capacity ? ring->capacity - ring->head : 0;
    if (atomic_get32(&ring->in_use) + skipped + size > ring->capacity)
        return false;
    *range = (RingRange){.offset = skipped ? 0 : ring->head, .taken = skipped + (uint32_t)size};
    ring->head = (range->offset + (uint32_t)size) % ring->capacity;
    atomic_add32(&ring->in_use, range->taken);
    return true;
}

void ring_release(Ring *ring, RingRange range) {
    atomic_add32(&ring->in_use, 0 - range.taken);
}
