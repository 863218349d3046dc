#include "progress/address_ranges.h"
#include "base/hash.h"
#include "os/atomic.h"
#include "os/thread.h"

enum {
    SHARD_BITS = 8,
    SHARDS = 1 << SHARD_BITS,
    /* These are for each shard. The first also limits the search of an unbind. */
    MOST_BOUND = 8192,
    MOST_UNBOUND = 64,
};

typedef struct Shard {
    OsLock lock;
    AddressRangeList bound;
    AddressRangeList unbound; /* Once it is full, new ranges replace the oldest. */
    uint32_t oldest_unbound;
    bool lacks_bound;
} Shard;

struct AddressRanges {
    Shard shards[SHARDS];
};

AddressRanges *address_ranges_create(void) {
    return calloc(1, sizeof(AddressRanges));
}

void address_ranges_free(AddressRanges *table) {
    for (size_t i = 0; table && i < SHARDS; i++) {
        LIST_FREE(table->shards[i].bound);
        LIST_FREE(table->shards[i].unbound);
    }
    free(table);
}

static Shard *lock_shard(AddressRanges *table, const AddressRange *range) {
    Shard *shard = &table->shards[hash_word(range->facts.object.handle) >> (64 - SHARD_BITS)];
    os_lock(&shard->lock);
    return shard;
}

/* A range may end at the very top of the address space, so none is given by its end. */
static uint64_t last_of(const CaptureFaultRange *range) {
    return range->address + (range->size - 1);
}

static bool overlaps(const CaptureFaultRange *range, uint64_t first, uint64_t last) {
    return range->address <= last && first <= last_of(range);
}

static void add_bound(Shard *shard, AddressRange range) {
    shard->bound.failed = false;
    if (shard->bound.count == MOST_BOUND || !LIST_APPEND(shard->bound, range))
        shard->lacks_bound = true;
}

/* Takes the range's addresses out of what its object has bound. */
static void cut_out(Shard *shard, const CaptureFaultRange *cut) {
    for (size_t i = shard->bound.count; i-- > 0;) {
        const CaptureFaultRange *facts = &shard->bound.items[i].facts;
        if (facts->object.handle != cut->object.handle || facts->type != cut->type ||
            !overlaps(facts, cut->address, last_of(cut)))
            continue;
        AddressRange before = shard->bound.items[i];
        AddressRange after = before;
        shard->bound.items[i] = shard->bound.items[--shard->bound.count];
        if (last_of(&after.facts) > last_of(cut)) {
            after.facts.size = last_of(&after.facts) - last_of(cut);
            after.facts.address = last_of(cut) + 1;
            add_bound(shard, after);
        }
        if (before.facts.address < cut->address) {
            before.facts.size = cut->address - before.facts.address;
            add_bound(shard, before);
        }
    }
}

void address_ranges_bind(AddressRanges *table, const AddressRange *range) {
    if (!range->facts.size)
        return;
    Shard *shard = lock_shard(table, range);
    /* A sparse resource may bind the same addresses again and again. */
    cut_out(shard, &range->facts);
    add_bound(shard, *range);
    os_unlock(&shard->lock);
}

void address_ranges_unbind(AddressRanges *table, const AddressRange *range) {
    if (!range->facts.size)
        return;
    Shard *shard = lock_shard(table, range);
    cut_out(shard, &range->facts);
    if (shard->unbound.count < MOST_UNBOUND)
        LIST_APPEND(shard->unbound, *range);
    else
        shard->unbound.items[shard->oldest_unbound++ % MOST_UNBOUND] = *range;
    os_unlock(&shard->lock);
}

static void find_in(const AddressRangeList *list, uint64_t first, uint64_t last,
                    AddressRangeList *found) {
    for (size_t i = 0; i < list->count; i++)
        if (overlaps(&list->items[i].facts, first, last))
            LIST_APPEND(*found, list->items[i]);
}

/* Ticks of 0 wrap, and so count as the latest. Of two such ranges, the smaller says more. */
static int compare_latest_first(const void *left, const void *right) {
    const CaptureFaultRange *a = left;
    const CaptureFaultRange *b = right;
    if (a->unbound.ticks != b->unbound.ticks)
        return a->unbound.ticks - 1 > b->unbound.ticks - 1 ? -1 : 1;
    return (a->size > b->size) - (a->size < b->size);
}

bool address_ranges_find(AddressRanges *table, uint64_t first, uint64_t last,
                         AddressRangeList *found) {
    bool is_whole = true;
    for (Shard *shard = table->shards; shard < table->shards + SHARDS; shard++) {
        os_lock(&shard->lock);
        find_in(&shard->bound, first, last, found);
        find_in(&shard->unbound, first, last, found);
        is_whole &= !shard->lacks_bound;
        os_unlock(&shard->lock);
    }
    LIST_SORT(*found, compare_latest_first);
    return is_whole && !found->failed;
}
