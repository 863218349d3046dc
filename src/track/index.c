#include "track/index.h"

#include <stdlib.h>

enum {
    /* With more entries than this for each bucket, too many would overflow. */
    MOST_LOAD = 10
};

_Static_assert(sizeof(IndexBucket) == 64, "a bucket is a cache line");

IndexShard index_shards[INDEX_SHARDS];

void index_forget(void) {
    memset(index_shards, 0, sizeof index_shards);
}

static TrackedObject *object_at(CaptureRef ref) {
    return capture_at(ref);
}

/* The table has room. */
static inline void place(IndexBucket *buckets, uint32_t mask, CaptureRef ref, uint64_t handle) {
    for (uint32_t at = index_home(handle);; at++) {
        IndexBucket *bucket = &buckets[at & mask];
        uint32_t empty = index_match(bucket, 0);
        if (empty) {
            bucket->tags[lowest_bit(empty)] = index_tag(handle);
            bucket->entries[lowest_bit(empty)] = ref;
            return;
        }
        bucket->overflow++;
    }
}

static void prefetch_objects(const IndexBucket *bucket) {
    for (unsigned i = 0; i < INDEX_BUCKET_ENTRIES; i++)
        if (bucket->tags[i])
            OS_PREFETCH(&object_at(bucket->entries[i])->object.handle);
}

static OS_NOINLINE bool grow_locked(IndexShard *shard) {
    uint32_t mask = shard->buckets ? shard->mask * 2 + 1 : 0;
    void *allocation = calloc((size_t)mask + 2, sizeof(IndexBucket));
    if (!allocation)
        return false;
    IndexBucket *buckets =
        (void *)((char *)allocation + (0 - (uintptr_t)allocation) % sizeof(IndexBucket));
    for (uint32_t at = 0; shard->buckets && at <= shard->mask; at++) {
        const IndexBucket *old = &shard->buckets[at];
        prefetch_objects(&shard->buckets[(at + 1) & shard->mask]);
        for (unsigned i = 0; i < INDEX_BUCKET_ENTRIES; i++)
            if (old->tags[i])
                place(buckets, mask, old->entries[i], object_at(old->entries[i])->object.handle);
    }
    free(shard->allocation);
    shard->allocation = allocation;
    atomic_set_pointer(&shard->buckets, buckets);
    atomic_set32(&shard->mask, mask);
    return true;
}

bool index_insert_locked(IndexShard *shard, TrackedObject *object) {
    CaptureRef *entry = index_probe_locked(shard, object_key(object));
    object->twin = entry ? *entry : 0;
    if (entry) {
        *entry = object->self;
        return true;
    }
    if ((!shard->buckets || shard->count >= (shard->mask + 1) * MOST_LOAD) && !grow_locked(shard))
        return false;
    place(shard->buckets, shard->mask, object->self, object->object.handle);
    shard->count++;
    return true;
}

static inline void erase_locked(IndexShard *shard, const CaptureRef *entry, uint64_t handle) {
    size_t found_at = (size_t)((const char *)entry - (char *)shard->buckets) / sizeof(IndexBucket);
    IndexBucket *bucket = &shard->buckets[found_at];
    bucket->tags[entry - bucket->entries] = 0;
    for (uint32_t at = index_home(handle); (at & shard->mask) != found_at; at++)
        shard->buckets[at & shard->mask].overflow--;
    shard->count--;
}

static inline TrackedObject *take_newest_locked(IndexShard *shard, CaptureRef *entry) {
    TrackedObject *object = object_at(*entry);
    if (object->twin)
        *entry = object->twin;
    else
        erase_locked(shard, entry, object->object.handle);
    return object;
}

TrackedObject *index_take_locked(IndexShard *shard, ObjectKey key) {
    CaptureRef *entry = index_probe_locked(shard, key);
    return entry ? take_newest_locked(shard, entry) : NULL;
}

void index_remove_locked(IndexShard *shard, TrackedObject *object) {
    CaptureRef *entry = index_probe_locked(shard, object_key(object));
    if (entry && *entry == object->self) {
        take_newest_locked(shard, entry);
        return;
    }
    for (CaptureRef ref = entry ? *entry : 0; ref;) {
        TrackedObject *newer = object_at(ref);
        if (newer->twin == object->self)
            newer->twin = object->twin;
        ref = newer->twin;
    }
}

TrackedObject *index_next_with_handle_locked(const IndexShard *shard, uint64_t handle,
                                             const TrackedObject *after) {
    if (after && after->twin)
        return object_at(after->twin);
    const CaptureRef *passed = after ? index_probe_locked(shard, object_key(after)) : NULL;
    for (uint32_t step = 0; shard->buckets && step <= shard->mask; step++) {
        const IndexBucket *bucket = &shard->buckets[(index_home(handle) + step) & shard->mask];
        for (uint32_t left = index_match(bucket, index_tag(handle)); left; left &= left - 1) {
            const CaptureRef *entry = &bucket->entries[lowest_bit(left)];
            if (!passed && object_at(*entry)->object.handle == handle)
                return object_at(*entry);
            if (entry == passed)
                passed = NULL;
        }
        if (!bucket->overflow)
            break;
    }
    return NULL;
}

void index_visit(void (*visit)(const TrackedObject *object, void *context), void *context) {
    for (IndexShard *shard = index_shards; shard < index_shards + INDEX_SHARDS; shard++) {
        os_lock(&shard->lock);
        for (uint32_t at = 0; shard->count && at <= shard->mask; at++) {
            const IndexBucket *bucket = &shard->buckets[at];
            for (unsigned i = 0; i < INDEX_BUCKET_ENTRIES; i++)
                for (CaptureRef ref = bucket->tags[i] ? bucket->entries[i] : 0; ref;
                     ref = object_at(ref)->twin)
                    visit(object_at(ref), context);
        }
        os_unlock(&shard->lock);
    }
}

CaptureRef index_take_scope(Scope scope) {
    CaptureRef taken = 0;
    for (IndexShard *shard = index_shards; shard < index_shards + INDEX_SHARDS; shard++) {
        os_lock(&shard->lock);
        for (uint32_t at = 0; shard->count && at <= shard->mask; at++) {
            IndexBucket *bucket = &shard->buckets[at];
            for (unsigned i = 0; i < INDEX_BUCKET_ENTRIES; i++) {
                while (bucket->tags[i] && object_at(bucket->entries[i])->scope == scope) {
                    TrackedObject *object = take_newest_locked(shard, &bucket->entries[i]);
                    object->twin = taken;
                    taken = object->self;
                }
            }
        }
        os_unlock(&shard->lock);
    }
    return taken;
}
