/* Packed chunks. A thread's next destroy, rename or present record is nearly the same as its last,
 * and most of the cost of recording is the page faults of a growing file. So such a chunk stores
 * only the 32-bit words in which a record differs from the one before it.
 *
 * An entry starts with a mask. Bit N says that word N of the record has changed, and the changed
 * words follow in order. A record of more than 32 words then has a second mask, with its words. A
 * first mask of 0 is followed by a plain record. Each chunk starts from a record of zeros.
 *
 * Nothing here has state of its own, so any thread may call it. */
#ifndef GPUNAMES_CAPTURE_PACKING_H
#define GPUNAMES_CAPTURE_PACKING_H

#include "base/bits.h"
#include "base/bytes.h"
#include "capture/format.h"
#include "os/atomic.h"

#ifdef __SSE2__
#include <emmintrin.h>
#endif

enum {
    PACKING_WORDS = 64,
    PACKING_LARGEST_RECORD = 256,
    /* Writing an entry touches at most this much more than the size of its record. */
    PACKING_OVERHEAD = 3 * sizeof(uint32_t),
};

typedef union PackingRecord {
    uint32_t words[PACKING_WORDS];
    CaptureRecord header;
    uint64_t alignment; /* Records have fields of 64 bits. */
} PackingRecord;

/* A record is packed by laying its pieces over the record before, straight from where they lie.
 * Each piece is a multiple of 8 bytes. */
typedef struct Packing {
    PackingRecord *record;
    uint32_t count;   /* How many words have been laid. */
    uint64_t changed; /* A bit for each of those that differs. */
} Packing;

static OS_INLINE void packing_add_words(Packing *packing, uint32_t first, uint32_t second) {
    uint32_t *words = packing->record->words + packing->count;
    packing->changed |= (uint64_t)((words[0] != first) | (words[1] != second) << 1)
                        << packing->count;
    words[0] = first;
    words[1] = second;
    packing->count += 2;
}

static OS_INLINE void packing_add_number(Packing *packing, uint64_t number) {
    packing_add_words(packing, (uint32_t)number, (uint32_t)(number >> 32));
}

/* For bytes that were written just now, packing_add_words() is quicker: a wide load waits until
 * narrower stores have reached the cache. */
static OS_INLINE void packing_add(Packing *packing, const void *bytes, size_t size) {
    const char *at = bytes;
#ifdef __SSE2__
    for (; size >= sizeof(__m128i); at += sizeof(__m128i), size -= sizeof(__m128i)) {
        __m128i *words = (void *)(packing->record->words + packing->count);
        __m128i now = _mm_loadu_si128((const void *)at);
        int equal = _mm_movemask_ps(_mm_castsi128_ps(_mm_cmpeq_epi32(now, _mm_loadu_si128(words))));
        _mm_storeu_si128(words, now);
        packing->changed |= (uint64_t)(equal ^ 0xF) << packing->count;
        packing->count += 4;
    }
#endif
    for (uint32_t pair[2]; size; at += sizeof pair, size -= sizeof pair) {
        memcpy(pair, at, sizeof pair);
        packing_add_words(packing, pair[0], pair[1]);
    }
}

static OS_INLINE uint32_t *packing_write_mask(uint32_t mask, const uint32_t *words, uint32_t *out) {
    *out++ = mask;
    for (; mask; mask &= mask - 1)
        *out++ = words[lowest_bit(mask)];
    return out;
}

/* Writes the record's entry to `out`, and returns its size. */
static OS_INLINE uint32_t packing_write(const Packing *packing, uint32_t *out) {
    const uint32_t *words = packing->record->words;
    /* A mask of 0 means something else, so the first word then counts as changed. */
    uint32_t first = (uint32_t)packing->changed;
    uint32_t *end = packing_write_mask(first ? first : 1, words, out);
    if (packing->count > PACKING_WORDS / 2)
        end =
            packing_write_mask((uint32_t)(packing->changed >> 32), words + PACKING_WORDS / 2, end);
    return (uint32_t)((char *)end - (char *)out);
}

/* Takes the next record off the front of a chunk's content, which may be damaged. `previous` is
 * NULL for a plain chunk, and else starts as zeros. `record` includes its header, and lasts until
 * the next call. Returns false at the end, where `rest` is empty unless it made no sense. */
bool packing_read(Bytes *rest, PackingRecord *previous, Bytes *record);

#endif
