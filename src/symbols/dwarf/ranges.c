#include "symbols/dwarf/ranges.h"

void ranges_add(Ranges *ranges, uint64_t start, uint64_t end, size_t item) {
    /* Linkers give code that they have discarded the address 0 or 1, or one that wraps around. */
    if (start > 1 && start < end)
        *LIST_PUSH(*ranges) = (Range){.start = start, .end = end, .item = item};
}

static int compare_ranges(const void *left, const void *right) {
    const Range *a = left;
    const Range *b = right;
    return a->start != b->start ? COMPARE(a->start, b->start) : COMPARE(b->item, a->item);
}

void ranges_sort(Ranges *ranges) {
    LIST_SORT(*ranges, compare_ranges);
    uint64_t reach = 0;
    for (size_t i = 0; i < ranges->count; i++) {
        reach = ranges->items[i].end > reach ? ranges->items[i].end : reach;
        ranges->items[i].reach = reach;
    }
}

size_t ranges_find(const Ranges *ranges, uint64_t address) {
    size_t after = 0;
    for (size_t end = ranges->count; after < end;) {
        size_t middle = after + (end - after) / 2;
        if (ranges->items[middle].start <= address)
            after = middle + 1;
        else
            end = middle;
    }
    for (size_t i = after; i-- > 0 && ranges->items[i].reach > address;)
        if (ranges->items[i].end > address)
            return ranges->items[i].item;
    return NOT_FOUND;
}
