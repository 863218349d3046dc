/* From an address to the item whose range holds it. Ranges may overlap. */
#ifndef GPUNAMES_SYMBOLS_DWARF_RANGES_H
#define GPUNAMES_SYMBOLS_DWARF_RANGES_H

#include "base/containers.h"

typedef struct Range {
    uint64_t start, end;
    uint64_t reach; /* the highest end of this range and those before it */
    size_t item;
} Range;

/* Zero is empty. Its owner frees the items. */
typedef LIST_OF(Range) Ranges;

void ranges_add(Ranges *ranges, uint64_t start, uint64_t end, size_t item);
/* Once, after the last has been added. */
void ranges_sort(Ranges *ranges);
/* Of those that hold it, the one that starts last, and of those the lowest item; or NOT_FOUND. */
size_t ranges_find(const Ranges *ranges, uint64_t address);

#endif
