/* The hash table from a handle to its tracked object. The objects lie in the capture file, and the
 * index only points to them. It is split by handle into shards, each with a lock that also guards
 * the names and attributes of the shard's objects.
 *
 * Any thread may call these. The caller of a function that ends in _locked holds the shard's lock.
 * A thread must never hold two shards' locks. */
#ifndef GPUNAMES_TRACK_INDEX_H
#define GPUNAMES_TRACK_INDEX_H

#include "base/hash.h"
#include "capture/space.h"
#include "os/thread.h"

typedef CaptureLiveObject TrackedObject;

/* The device or instance within which a handle means something. In scope 0 nothing is tracked. */
typedef uint16_t Scope;

typedef struct ObjectKey {
    uint64_t handle;
    uint16_t type;
    Scope scope;
} ObjectKey;

/* Handles need not be unique, so objects with equal keys share an entry. It points at the newest,
 * and each object's `twin` points at the one before. */
typedef struct IndexEntry {
    uint32_t hash;
    CaptureRef ref;
} IndexEntry;

/* There are enough shards that threads seldom want the same one, and few enough that the IndexShard
 * structures stay in the first-level cache. */
enum {
    INDEX_SHARD_BITS = 6,
    INDEX_SHARDS = 1 << INDEX_SHARD_BITS
};

typedef struct IndexShard {
    _Alignas(64) OsLock lock;
    uint32_t count;
    uint32_t mask;
    IndexEntry *entries;
} IndexShard;

extern IndexShard index_shards[INDEX_SHARDS];

static inline ObjectKey object_key(const TrackedObject *object) {
    return (ObjectKey){
        .handle = object->object.handle, .type = object->object.type, .scope = object->scope};
}

static inline uint32_t index_hash(uint64_t handle) {
    return (uint32_t)(hash_word(handle) >> 24);
}

static inline IndexShard *index_shard_of(uint64_t handle) {
    return &index_shards[hash_word(handle) >> (64 - INDEX_SHARD_BITS)];
}

/* Prefetches the entry that a lookup of the handle will read. No lock is held, so the address may
 * be stale, which a prefetch tolerates. */
static inline void index_prefetch(uint64_t handle) {
    const IndexShard *shard = index_shard_of(handle);
    OS_PREFETCH((uintptr_t)atomic_get_pointer(&shard->entries) +
                (index_hash(handle) & atomic_get32(&shard->mask)) * sizeof(IndexEntry));
}

static inline IndexShard *index_lock(uint64_t handle) {
    IndexShard *shard = index_shard_of(handle);
    os_lock(&shard->lock);
    return shard;
}

static inline void index_unlock(IndexShard *shard) {
    os_unlock(&shard->lock);
}

/* Returns the key's entry, or the empty one where it would go. Returns NULL if the shard has no
 * table yet. */
static inline IndexEntry *index_probe_locked(const IndexShard *shard, ObjectKey key) {
    uint32_t hash = index_hash(key.handle);
    for (uint32_t at = hash; shard->entries; at++) {
        IndexEntry *entry = &shard->entries[at & shard->mask];
        if (!entry->ref)
            return entry;
        if (entry->hash != hash)
            continue;
        const TrackedObject *object = capture_at(entry->ref);
        if (object->object.handle == key.handle && object->object.type == key.type &&
            object->scope == key.scope)
            return entry;
    }
    return NULL;
}

static inline TrackedObject *index_find_locked(const IndexShard *shard, ObjectKey key) {
    const IndexEntry *entry = index_probe_locked(shard, key);
    return entry && entry->ref ? capture_at(entry->ref) : NULL;
}

/* Returns false when memory has run out. */
bool index_insert_locked(IndexShard *shard, TrackedObject *object);
/* Removes the newest object with the key, and returns it or NULL. */
TrackedObject *index_take_locked(IndexShard *shard, ObjectKey key);
void index_remove_locked(IndexShard *shard, TrackedObject *object);

/* Walks the objects that have the handle, whatever their type and scope. Start from NULL. */
TrackedObject *index_next_with_handle_locked(const IndexShard *shard, uint64_t handle,
                                             const TrackedObject *after);

/* Shows every object to `visit`, with its shard locked. */
void index_visit(void (*visit)(const TrackedObject *object, void *context), void *context);

/* Removes all objects of the scope, and returns them as a list linked by `twin`. */
CaptureRef index_take_scope(Scope scope);

/* For the child of a fork: empties the index. */
void index_forget(void);

#endif
