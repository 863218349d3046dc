/* Hands out ranges of a circular buffer, such as the one into which the GPU writes the results of
 * the submissions in flight. The ring only keeps account: the buffer belongs to its user.
 *
 * Ranges must be released in the order in which they were reserved. One thread may reserve while
 * another releases. */
#ifndef GPUNAMES_PROGRESS_RING_H
#define GPUNAMES_PROGRESS_RING_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Set `capacity`, and leave the rest zero. All three count bytes. */
typedef struct Ring {
    uint32_t capacity;
    uint32_t head; /* where the next range starts, if it fits before the end */
    uint32_t in_use;
} Ring;

/* A zeroed range holds nothing, and may be released. */
typedef struct RingRange {
    uint32_t offset;
    uint32_t taken; /* its size, plus any bytes that were skipped at the buffer's end */
} RingRange;

/* Finds `size` contiguous bytes. False, with nothing changed, if the ring is too full. */
bool ring_reserve(Ring *ring, size_t size, RingRange *range);
void ring_release(Ring *ring, RingRange range);

#endif
