#include "track/index.h"

#include <stdlib.h>

enum {
    FIRST_CAPACITY = 16
};

IndexShard index_shards[INDEX_SHARDS];

void index_forget(void) {
    memset(index_shards, 0, sizeof index_shards);
}

static bool grow_locked(IndexShard *shard) {
    uint32_t capacity = shard->entries ? (shard->mask + 1) * 2 : FIRST_CAPACITY;
    IndexEntry *entries = calloc(capacity, sizeof *entries);
    if (!entries)
        return false;
    for (uint32_t i = 0; shard->entries && i <= shard->mask; i++) {
        if (!shard->entries[i].ref)
            continue;
        uint32_t at = shard->entries[i].hash;
        while (entries[at & (capacity - 1)].ref)
            at++;
        entries[at & (capacity - 1)] = shard->entries[i];
    }
    free(shard->entries);
    atomic_set_pointer(&shard->entries, entries);
    atomic_set32(&shard->mask, capacity - 1);
    return true;
}

bool index_insert_locked(IndexShard *shard, TrackedObject *object) {
    if (shard->count * 2 >= shard->mask && !grow_locked(shard))
        return false;
    IndexEntry *entry = index_probe_locked(shard, object_key(object));
    shard->count += !entry->ref;
    object->twin = entry->ref;
    *entry = (IndexEntry){.hash = index_hash(object->object.handle), .ref = object->self};
    return true;
}

/* Moves later entries back into the gap, so that probing needs no tombstones. */
static void erase_locked(IndexShard *shard, IndexEntry *entry) {
    IndexEntry *entries = shard->entries;
    uint32_t mask = shard->mask;
    uint32_t gap = (uint32_t)(entry - entries);
    for (uint32_t at = (gap + 1) & mask; entries[at].ref; at = (at + 1) & mask) {
        if (((at - entries[at].hash) & mask) >= ((at - gap) & mask)) {
            entries[gap] = entries[at];
            gap = at;
        }
    }
    entries[gap].ref = 0;
    shard->count--;
}

static TrackedObject *take_newest_locked(IndexShard *shard, IndexEntry *entry) {
    TrackedObject *object = capture_at(entry->ref);
    if (object->twin)
        entry->ref = object->twin;
    else
        erase_locked(shard, entry);
    return object;
}

TrackedObject *index_take_locked(IndexShard *shard, ObjectKey key) {
    IndexEntry *entry = index_probe_locked(shard, key);
    return entry && entry->ref ? take_newest_locked(shard, entry) : NULL;
}

void index_remove_locked(IndexShard *shard, TrackedObject *object) {
    IndexEntry *entry = index_probe_locked(shard, object_key(object));
    if (entry && entry->ref == object->self) {
        take_newest_locked(shard, entry);
        return;
    }
    for (CaptureRef ref = entry ? entry->ref : 0; ref;) {
        TrackedObject *newer = capture_at(ref);
        if (newer->twin == object->self)
            newer->twin = object->twin;
        ref = newer->twin;
    }
}

TrackedObject *index_next_with_handle_locked(const IndexShard *shard, uint64_t handle,
                                             const TrackedObject *after) {
    if (after && after->twin)
        return capture_at(after->twin);
    uint32_t at = index_hash(handle);
    if (after)
        at = (uint32_t)(index_probe_locked(shard, object_key(after)) - shard->entries) + 1;
    for (; shard->entries && shard->entries[at & shard->mask].ref; at++) {
        TrackedObject *object = capture_at(shard->entries[at & shard->mask].ref);
        if (object->object.handle == handle)
            return object;
    }
    return NULL;
}

void index_visit(void (*visit)(const TrackedObject *object, void *context), void *context) {
    for (IndexShard *shard = index_shards; shard < index_shards + INDEX_SHARDS; shard++) {
        os_lock(&shard->lock);
        for (uint32_t at = 0; shard->count && at <= shard->mask; at++)
            for (CaptureRef ref = shard->entries[at].ref; ref;
                 ref = ((TrackedObject *)capture_at(ref))->twin)
                visit(capture_at(ref), context);
        os_unlock(&shard->lock);
    }
}

CaptureRef index_take_scope(Scope scope) {
    CaptureRef taken = 0;
    for (IndexShard *shard = index_shards; shard < index_shards + INDEX_SHARDS; shard++) {
        os_lock(&shard->lock);
        for (uint32_t at = 0; shard->count && at <= shard->mask; at++) {
            IndexEntry *entry = &shard->entries[at];
            while (entry->ref && ((TrackedObject *)capture_at(entry->ref))->scope == scope) {
                TrackedObject *object = take_newest_locked(shard, entry);
                object->twin = taken;
                taken = object->self;
            }
        }
        os_unlock(&shard->lock);
    }
    return taken;
}
