/* The hash table from a handle to its tracked object. The objects lie in the capture file, and the
 * index only points to them. It is split by handle into shards, each with a lock that also guards
 * the names and attributes of the shard's objects.
 *
 * Any thread may call these. The caller of a function that ends in _locked holds the shard's lock.
 * A thread must never hold two shards' locks. */
#ifndef GPUNAMES_TRACK_INDEX_H
#define GPUNAMES_TRACK_INDEX_H

#include "base/bits.h"
#include "base/hash.h"
#include "capture/space.h"
#include "os/thread.h"

#ifdef __SSE2__
#include <emmintrin.h>
#endif

typedef CaptureLiveObject TrackedObject;

/* The device or instance within which a handle means something. In scope 0 nothing is tracked. */
typedef uint16_t Scope;

typedef struct ObjectKey {
    uint64_t handle;
    uint16_t type;
    Scope scope;
} ObjectKey;

enum {
    INDEX_BUCKET_ENTRIES = 12
};

/* One cache line. A lookup seldom reads a second, and the table is small enough to stay in a cache.
 * Handles need not be unique, so objects with equal keys share an entry. It points at the newest,
 * and each object's `twin` points at the one before. */
typedef struct IndexBucket {
    uint8_t tags[INDEX_BUCKET_ENTRIES]; /* Bits of each entry's hash, or 0 where it is empty. */
    uint32_t overflow; /* How many entries found this bucket full, and lie in a later one. */
    CaptureRef entries[INDEX_BUCKET_ENTRIES];
} IndexBucket;

/* There are enough shards that threads seldom want the same one, and few enough that the IndexShard
 * structures stay in the first-level cache. */
enum {
    INDEX_SHARD_BITS = 6,
    INDEX_SHARDS = 1 << INDEX_SHARD_BITS
};

typedef struct IndexShard {
    _Alignas(64) OsLock lock;
    uint32_t count;
    uint32_t mask;        /* One less than the number of buckets. */
    IndexBucket *buckets; /* They start at the first whole cache line of `allocation`. */
    void *allocation;
} IndexShard;

extern IndexShard index_shards[INDEX_SHARDS];

static inline ObjectKey object_key(const TrackedObject *object) {
    return (ObjectKey){
        .handle = object->object.handle, .type = object->object.type, .scope = object->scope};
}

/* The shard, the tag and the bucket each come from other bits of the hash. */
static inline uint32_t index_home(uint64_t handle) {
    return (uint32_t)(hash_word(handle) >> 24);
}

static inline uint8_t index_tag(uint64_t handle) {
    uint8_t tag = (uint8_t)(hash_word(handle) >> (56 - INDEX_SHARD_BITS));
    return tag + !tag;
}

static inline IndexShard *index_shard_of(uint64_t handle) {
    return &index_shards[hash_word(handle) >> (64 - INDEX_SHARD_BITS)];
}

/* Prefetches the bucket that a lookup of the handle will read. No lock is held, so the address may
 * be stale, which a prefetch tolerates. */
static inline void index_prefetch(uint64_t handle) {
    const IndexShard *shard = index_shard_of(handle);
    OS_PREFETCH((uintptr_t)atomic_get_pointer(&shard->buckets) +
                (index_home(handle) & atomic_get32(&shard->mask)) * sizeof(IndexBucket));
}

static inline IndexShard *index_lock(uint64_t handle) {
    IndexShard *shard = index_shard_of(handle);
    os_lock(&shard->lock);
    return shard;
}

static inline void index_unlock(IndexShard *shard) {
    os_unlock(&shard->lock);
}

/* Returns a bit for each entry that has the tag. */
static inline uint32_t index_match(const IndexBucket *bucket, uint8_t tag) {
#ifdef __SSE2__
    __m128i equal = _mm_cmpeq_epi8(_mm_load_si128((const void *)bucket), _mm_set1_epi8((char)tag));
    return (uint32_t)_mm_movemask_epi8(equal) & ((1U << INDEX_BUCKET_ENTRIES) - 1);
#else
    uint32_t matches = 0;
    for (unsigned i = 0; i < INDEX_BUCKET_ENTRIES; i++)
        matches |= (uint32_t)(bucket->tags[i] == tag) << i;
    return matches;
#endif
}

/* Returns the key's entry, or NULL. */
static OS_INLINE CaptureRef *index_probe_locked(const IndexShard *shard, ObjectKey key) {
    uint32_t home = index_home(key.handle);
    for (uint32_t step = 0; shard->buckets && step <= shard->mask; step++) {
        IndexBucket *bucket = &shard->buckets[(home + step) & shard->mask];
        for (uint32_t left = index_match(bucket, index_tag(key.handle)); left; left &= left - 1) {
            CaptureRef *entry = &bucket->entries[lowest_bit(left)];
            const TrackedObject *object = capture_at(*entry);
            if (object->object.handle == key.handle && object->object.type == key.type &&
                object->scope == key.scope)
                return entry;
        }
        if (!bucket->overflow)
            break;
    }
    return NULL;
}

static OS_INLINE TrackedObject *index_find_locked(const IndexShard *shard, ObjectKey key) {
    const CaptureRef *entry = index_probe_locked(shard, key);
    return entry ? capture_at(*entry) : NULL;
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
