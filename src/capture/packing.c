#include "capture/packing.h"

/* `bits` is not 0. */
static inline unsigned lowest_bit(uint32_t bits) {
#ifdef __GNUC__
    return (unsigned)__builtin_ctz(bits);
#else
    unsigned index = 0;
    while (!(bits >> index & 1))
        index++;
    return index;
#endif
}

/* Appends the changed words of a run of at most 32, and returns their mask. It reads pairs of
 * words, as they were written: a wider load would wait for those stores to reach the cache. */
static inline uint32_t write_changes(const uint64_t *now, uint64_t *before, size_t pairs,
                                     uint32_t **end) {
    uint32_t mask = 0;
    for (size_t i = 0; i < pairs; i++) {
        uint64_t difference = now[i] ^ before[i];
        if (!difference)
            continue;
        uint32_t low_differs = (uint32_t)difference != 0;
        uint32_t high_differs = difference >> 32 != 0;
        before[i] = now[i];
        (*end)[0] = (uint32_t)now[i];
        (*end)[low_differs] = (uint32_t)(now[i] >> 32);
        *end += low_differs + high_differs;
        mask |= (low_differs | high_differs << 1) << 2 * i;
    }
    return mask;
}

uint32_t packing_write(const PackingRecord *record, PackingRecord *previous, uint32_t *out) {
    const size_t pairs_per_mask = 16;
    size_t pairs = record->header.size / sizeof(uint64_t);
    uint32_t *end = out + 1;
    uint32_t mask = write_changes(record->pairs, previous->pairs,
                                  pairs < pairs_per_mask ? pairs : pairs_per_mask, &end);
    /* A mask of 0 means something else, so the first word counts as changed. */
    if (!mask) {
        mask = 1;
        *end++ = record->header.size;
    }
    *out = mask;
    if (pairs > pairs_per_mask) {
        uint32_t *second = end++;
        *second = write_changes(record->pairs + pairs_per_mask, previous->pairs + pairs_per_mask,
                                pairs - pairs_per_mask, &end);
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

static inline bool read_changes(Bytes *entry, uint32_t mask, uint32_t *words) {
    for (; mask; mask &= mask - 1)
        if (!bytes_take(entry, &words[lowest_bit(mask)], sizeof *words))
            return false;
    return true;
}

static bool read_packed(Bytes *entry, uint32_t mask, PackingRecord *previous) {
    if (!read_changes(entry, mask, previous->words))
        return false;
    uint32_t size = previous->header.size;
    if (size < sizeof(CaptureRecord) || size > PACKING_LARGEST_RECORD || size % 8)
        return false;
    return size <= PACKING_LARGEST_RECORD / 2 ||
           (bytes_take(entry, &mask, sizeof mask) &&
            read_changes(entry, mask, previous->words + PACKING_WORDS / 2));
}

bool packing_read(Bytes *rest, PackingRecord *previous, Bytes *record) {
    if (!previous)
        return read_plain(rest, record);
    Bytes entry = *rest;
    uint32_t mask;
    if (!bytes_take(&entry, &mask, sizeof mask) ||
        !(mask ? read_packed(&entry, mask, previous) : read_plain(&entry, record)))
        return false;
    if (mask)
        *record = (Bytes){.data = (const char *)previous, .size = previous->header.size};
    *rest = entry;
    return true;
}
