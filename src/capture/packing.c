#include "capture/packing.h"
#include "base/bits.h"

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
    /* Copying `entry` whole would stall, since its halves have just been stored one by one. */
    rest->data += rest->size - entry.size;
    rest->size = entry.size;
    return true;
}
