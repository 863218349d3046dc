#include "track/memory/sparse.h"
#include "track/attributes.h"
#include "track/memory.h"

#include <stdlib.h>

/* These bound the attribute, and with it the cost of writing it again. */
enum {
    MOST_BOUND = 32768,
    MOST_UNBOUND = 1024,
};

static void insert(SparseEdit *edit, SparseRanges *list, size_t at, CaptureSparseRange range) {
    if (list->count == list->capacity) {
        size_t capacity = list->capacity ? 2 * list->capacity : 16;
        CaptureSparseRange *items = realloc(list->items, capacity * sizeof *items);
        if (!items) {
            capture_note_fault(CAPTURE_FAULT_OUT_OF_MEMORY);
            edit->has_failed = true;
            return;
        }
        list->items = items;
        list->capacity = capacity;
    }
    memmove(list->items + at + 1, list->items + at, (list->count++ - at) * sizeof range);
    list->items[at] = range;
}

void sparse_begin(SparseEdit *edit, TrackedObject *resource) {
    *edit = (SparseEdit){.resource = resource, .ticks = os_ticks()};
    IndexShard *shard = index_lock(resource->object.handle);
    const CaptureBlock *block = attribute_find_locked(resource, CAPTURE_BLOCK_SPARSE);
    index_unlock(shard);
    if (!block)
        return;
    /* Only an edit replaces the block, so it stays without the lock. */
    Bytes content = {.data = (const char *)(block + 1), .size = capture_block_length(block)};
    bytes_take(&content, &edit->head, sizeof edit->head);
    for (CaptureSparseRange range; bytes_take(&content, &range, sizeof range);) {
        SparseRanges *list = range.unbound_ticks ? &edit->unbound : &edit->bound;
        insert(edit, list, list->count, range);
    }
}

static uint64_t end_of(const CaptureSparseRange *range) {
    return range->position + range->size;
}

/* Returns the index of the first range from that place on, after splitting one that spans it. */
static size_t split_at(SparseEdit *edit, uint64_t subresource, uint64_t position) {
    size_t low = 0;
    for (size_t high = edit->bound.count; low < high;) {
        size_t middle = low + (high - low) / 2;
        const CaptureSparseRange *range = &edit->bound.items[middle];
        if (range->subresource < subresource ||
            (range->subresource == subresource && range->position < position))
            low = middle + 1;
        else
            high = middle;
    }
    CaptureSparseRange *before = low ? &edit->bound.items[low - 1] : NULL;
    if (before && before->subresource == subresource && end_of(before) > position) {
        CaptureSparseRange rest = *before;
        before->size = position - before->position;
        rest.position = position;
        rest.offset += before->size;
        rest.size -= before->size;
        insert(edit, &edit->bound, low, rest);
    }
    return low;
}

static bool continues(const CaptureSparseRange *before, const CaptureSparseRange *range) {
    return before->subresource == range->subresource && end_of(before) == range->position &&
           before->memory_id == range->memory_id && before->ticks == range->ticks &&
           before->offset + before->size == range->offset;
}

void sparse_bind(SparseEdit *edit, TrackedObject *memory, CaptureSparseRange range) {
    if (edit->has_failed || end_of(&range) <= range.position)
        return;
    SparseRanges *bound = &edit->bound;
    size_t first = split_at(edit, range.subresource, range.position);
    size_t last = split_at(edit, range.subresource, end_of(&range));
    for (size_t i = first; i < last; i++) {
        bound->items[i].unbound_ticks = edit->ticks;
        insert(edit, &edit->unbound, edit->unbound.count, bound->items[i]);
    }
    if (last > first) {
        memmove(bound->items + first, bound->items + last, (bound->count - last) * sizeof range);
        bound->count -= last - first;
    }
    if (!memory)
        return;
    memory_note_resource(memory, edit->resource);
    range.memory_id = object_id(memory);
    range.ticks = edit->ticks;
    if (first && continues(&bound->items[first - 1], &range))
        bound->items[first - 1].size += range.size;
    else if (bound->count < MOST_BOUND)
        insert(edit, bound, first, range);
    else
        edit->head.horizon_ticks = UINT64_MAX;
}

void sparse_end(SparseEdit *edit) {
    size_t dropped = edit->unbound.count > MOST_UNBOUND ? edit->unbound.count - MOST_UNBOUND : 0;
    if (dropped && edit->head.horizon_ticks != UINT64_MAX)
        edit->head.horizon_ticks = edit->unbound.items[dropped - 1].unbound_ticks;
    for (size_t i = dropped; i < edit->unbound.count; i++)
        insert(edit, &edit->bound, edit->bound.count, edit->unbound.items[i]);
    if (edit->has_failed) {
        edit->head.horizon_ticks = UINT64_MAX;
        edit->bound.count = 0;
    }
    attribute_set_with_data(edit->resource,
                            &(Attribute){.kind = CAPTURE_BLOCK_SPARSE,
                                         .head = &edit->head,
                                         .head_size = sizeof edit->head,
                                         .data = edit->bound.items,
                                         .data_size = edit->bound.count * sizeof *edit->bound.items,
                                         .limit = CAPTURE_MAX_TAG});
    free(edit->bound.items);
    free(edit->unbound.items);
}
