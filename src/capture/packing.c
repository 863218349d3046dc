#include "capture/packing.h"

#ifdef __SSE2__
#include <emmintrin.h>
#endif

static const uint32_t has_second_mask = 1U << 31;

/* `bits` is not 0. */
static inline unsigned lowest_bit(uint64_t bits) {
#ifdef __GNUC__
    return (unsigned)__builtin_ctzll(bits);
#else
    unsigned index = 0;
    while (!(bits >> index & 1))
        index++;
    return index;
#endif
}

static inline uint64_t changed_words(const uint32_t *now, const uint32_t *before, size_t count) {
    uint64_t equal = 0;
#ifdef __SSE2__
    for (size_t i = 0; i < count; i += 4) {
        __m128i same = _mm_cmpeq_epi32(_mm_loadu_si128((const void *)(now + i)),
                                       _mm_loadu_si128((const void *)(before + i)));
        equal |= (uint64_t)_mm_movemask_ps(_mm_castsi128_ps(same)) << i;
    }
#else
    for (size_t i = 0; i < count; i++)
        equal |= (uint64_t)(now[i] == before[i]) << i;
#endif
    return ~equal & (((uint64_t)1 << count) - 1);
}

uint32_t packing_write(const PackingRecord *record, PackingRecord *previous, uint32_t *out) {
    uint64_t changed =
        changed_words(record->words, previous->words, record->header.size / sizeof(uint32_t));
    /* A mask of 0 means something else, so an equal record repeats its first word. */
    changed += !changed;
    uint32_t *end = out;
    *end++ = ((uint32_t)changed & ~has_second_mask) | (changed >> 31 ? has_second_mask : 0);
    if (changed >> 31)
        *end++ = (uint32_t)(changed >> 31);
    for (; changed; changed &= changed - 1) {
        unsigned index = lowest_bit(changed);
        *end++ = previous->words[index] = record->words[index];
    }
    return (uint32_t)((char *)end - (char *)out);
}

static bool read_plain(Bytes *rest, Bytes *record) {
    Bytes content = *rest;
    CaptureRecord header;
    if (!bytes_take(&content, &header, sizeof header) || header.size < sizeof header ||
        header.size % 8 || header.size > rest->size)
        return false;
    *record = (Bytes){.data = rest->data, .size = header.size};
    *rest = (Bytes){.data = rest->data + header.size, .size = rest->size - header.size};
    return true;
}

static bool read_changes(Bytes *entry, uint32_t mask, PackingRecord *previous) {
    uint32_t second = 0;
    if (mask & has_second_mask && !bytes_take(entry, &second, sizeof second))
        return false;
    for (uint64_t changed = (mask & ~has_second_mask) | (uint64_t)second << 31; changed;
         changed &= changed - 1)
        if (!bytes_take(entry, &previous->words[lowest_bit(changed)], sizeof(uint32_t)))
            return false;
    uint32_t size = previous->header.size;
    return size >= sizeof(CaptureRecord) && size <= PACKING_LARGEST_RECORD && size % 8 == 0;
}

bool packing_read(Bytes *rest, PackingRecord *previous, Bytes *record) {
    if (!previous)
        return read_plain(rest, record);
    Bytes entry = *rest;
    uint32_t mask;
    if (!bytes_take(&entry, &mask, sizeof mask) ||
        !(mask ? read_changes(&entry, mask, previous) : read_plain(&entry, record)))
        return false;
    if (mask)
        *record = (Bytes){.data = (const char *)previous, .size = previous->header.size};
    *rest = entry;
    return true;
}
