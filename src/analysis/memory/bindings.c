#include "analysis/memory/bindings.h"
#include "capture/format_memory.h"
#include "model/object.h"

enum {
    RANK_NAMED,
    RANK_UNNAMED,
    /* An unnamed buffer over a whole allocation, which allocators make in order to copy or map. */
    RANK_BLOCK_BUFFER,
    RANK_COUNT,
};

void bindings_add_ever(Bindings *bindings, const Object *resource) {
    Bytes blocks = resource->attributes;
    CaptureBinding binding;
    for (Block block;
         blocks_next(&blocks, CAPTURE_BLOCK_BINDING, &binding, sizeof binding, &block);)
        *LIST_PUSH(*bindings) = (Binding){.resource = resource,
                                          .memory_id = binding.memory.id,
                                          .offset = binding.offset,
                                          .size = binding.size,
                                          .ticks = binding.ticks};
    blocks = resource->attributes;
    CaptureSparse sparse;
    Block block;
    if (!object_has(resource, CAPTURE_OBJECT_SPARSE) ||
        !blocks_next(&blocks, CAPTURE_BLOCK_SPARSE, &sparse, sizeof sparse, &block))
        return;
    for (CaptureSparseRange range; bytes_take(&block.content, &range, sizeof range);)
        *LIST_PUSH(*bindings) = (Binding){.resource = resource,
                                          .memory_id = range.memory_id,
                                          .offset = range.offset,
                                          .size = range.size,
                                          .ticks = range.ticks,
                                          .unbound_ticks = range.unbound_ticks};
}

Bindings bindings_last(const Object *resource) {
    Bindings bindings = {0};
    bindings_add_ever(&bindings, resource);
    size_t kept = 0;
    for (size_t i = 0; i < bindings.count; i++)
        if (!bindings.items[i].unbound_ticks)
            bindings.items[kept++] = bindings.items[i];
    bindings.count = kept;
    return bindings;
}

/* A program may free a sparse resource's memory without unbinding it. */
static bool has_lost_memory(const Binding *binding, uint64_t ticks) {
    const Object *memory = process_object(binding->resource->process, binding->memory_id);
    return memory && !object_is_alive_at(memory, ticks);
}

void bindings_add(Bindings *bindings, const Object *resource, uint64_t ticks) {
    size_t first = bindings->count;
    size_t kept = first;
    bool is_sparse = object_has(resource, CAPTURE_OBJECT_SPARSE);
    bindings_add_ever(bindings, resource);
    for (size_t i = first; i < bindings->count; i++) {
        Binding binding = bindings->items[i];
        if (binding.ticks > ticks || (binding.unbound_ticks && binding.unbound_ticks <= ticks) ||
            (is_sparse && has_lost_memory(&binding, ticks)))
            continue;
        binding.is_further = is_sparse && kept > first;
        bindings->items[kept++] = binding;
    }
    bindings->count = kept;
}

static int compare_bindings(const void *left, const void *right) {
    const Binding *a = left;
    const Binding *b = right;
    if (a->memory_id != b->memory_id)
        return COMPARE(a->memory_id, b->memory_id);
    if (a->offset != b->offset)
        return COMPARE(a->offset, b->offset);
    if (a->size != b->size)
        return COMPARE(b->size, a->size);
    return COMPARE(a->resource->facts.id, b->resource->facts.id);
}

/* Passes once over an allocation's bindings, to find what those of lower ranks leave free. */
typedef struct Sweep {
    const Binding *next, *end;
    unsigned rank;
    uint64_t covered; /* No byte before this is free. */
} Sweep;

/* Takes the free bytes of the binding, which starts no earlier than the one before it. */
static uint64_t take_free_bytes(Sweep *sweep, const Binding *binding, uint64_t limit) {
    uint64_t end = binding->offset + binding->size;
    end = end < limit ? end : limit;
    uint64_t at = binding->offset > sweep->covered ? binding->offset : sweep->covered;
    uint64_t taken = 0;
    for (; sweep->next < sweep->end && sweep->next->offset < end; sweep->next++) {
        const Binding *other = sweep->next;
        if (other->rank >= sweep->rank)
            continue;
        taken += other->offset > at ? other->offset - at : 0;
        at = other->offset + other->size > at ? other->offset + other->size : at;
    }
    sweep->covered = at > end ? at : end;
    return taken + (end > at ? end - at : 0);
}

static void settle_allocation(Binding *first, Binding *end) {
    const Object *memory = process_object(first->resource->process, first->memory_id);
    uint64_t limit = memory ? object_size(memory) : UINT64_MAX;
    for (Binding *binding = first; binding < end; binding++) {
        bool is_block =
            binding->size >= limit && object_role(binding->resource) == CAPTURE_ROLE_BUFFER;
        binding->rank = object_best_name(binding->resource) ? RANK_NAMED
                        : is_block                          ? RANK_BLOCK_BUFFER
                                                            : RANK_UNNAMED;
    }
    for (unsigned rank = 0; rank < RANK_COUNT; rank++) {
        Sweep sweep = {.next = first, .end = end, .rank = rank};
        for (Binding *binding = first; binding < end; binding++)
            if (binding->rank == rank)
                binding->own_bytes = take_free_bytes(&sweep, binding, limit);
    }
}

void bindings_settle(Bindings *bindings) {
    LIST_SORT(*bindings, compare_bindings);
    for (size_t first = 0, end = 0; first < bindings->count; first = end) {
        while (end < bindings->count &&
               bindings->items[end].memory_id == bindings->items[first].memory_id)
            end++;
        settle_allocation(bindings->items + first, bindings->items + end);
    }
}
