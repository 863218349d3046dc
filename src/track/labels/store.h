/* One queue's index of its pinned label records, and the room that all queues share for them: a
 * tenth of the history's size. The holder of a store's lock may call any function on it, here and
 * in the other files of this folder. Only history's locks are taken under that one. */
#ifndef GPUNAMES_TRACK_LABELS_STORE_H
#define GPUNAMES_TRACK_LABELS_STORE_H

#include "capture/format_labels.h"
#include "capture/space.h"
#include "os/text.h"
#include "os/thread.h"

/* From a hash, whose high bits must be mixed well, to a pinned record. Zero is empty. Entries are
 * small, because each page of a new map costs the program a page fault. */
typedef struct RecordEntry {
    uint32_t hash;
    uint32_t place; /* The record's content is at this place in the file, in units of 8 bytes. */
} RecordEntry;

typedef struct RecordMap {
    RecordEntry *entries;
    uint32_t mask, count;
    unsigned shift; /* A hash that is shifted by this is an index. */
} RecordMap;

enum {
    LABEL_RECENT_RUNS = 1024
};

typedef struct LabelStore {
    OsLock lock;
    RecordMap paths, times, runs;
    CaptureLabelPath roots[CAPTURE_ROOT_COUNT];
    CaptureLabelPath *submissions;
    uint32_t recent_runs[LABEL_RECENT_RUNS]; /* These are hashes of words that came once. */
    Text pattern, packed;                    /* These are scratch space. */
    struct QueueTimer *timer;
    uint64_t owner; /* This is one more than the id of its queue, or 0 while it has none. */
    struct LabelStore *next;
} LabelStore;

/* A store outlives its queue and passes to the next, so that a program which makes many devices
 * does not pin its labels again for each. Returns NULL if memory has run out. */
LabelStore *label_store_take(uint64_t queue);
/* The caller holds the store's lock. */
void label_store_give_back(LabelStore *store);
/* Returns the queue's store with its lock held, or NULL if the queue has none. */
LabelStore *label_store_lock(uint64_t queue);
/* In the child of a fork. */
void label_stores_forget(void);

static inline void *record_entry_content(RecordEntry entry) {
    const uint32_t per_chunk = CAPTURE_CHUNK_SIZE / 8;
    return capture_chunk_addresses[entry.place / per_chunk] + (size_t)(entry.place % per_chunk) * 8;
}

/* Returns the entry at which the search for a hash starts. The map is not empty. */
static inline const RecordEntry *record_map_home(const RecordMap *map, uint32_t hash) {
    return &map->entries[hash >> map->shift];
}

/* Returns the next record with the hash, or NULL. `probes` starts as 0. */
static inline void *record_map_next(const RecordMap *map, uint32_t hash, uint32_t *probes) {
    while (map->entries) {
        RecordEntry entry = map->entries[((hash >> map->shift) + (*probes)++) & map->mask];
        if (!entry.place)
            break;
        if (entry.hash == hash)
            return record_entry_content(entry);
    }
    return NULL;
}

/* Each has a part of the room, so that none starves another. */
typedef enum LabelRoom {
    LABEL_ROOM_PATHS,
    LABEL_ROOM_BUCKETS,
    LABEL_ROOM_RUNS,
    LABEL_ROOM_COUNT,
} LabelRoom;

enum {
    LABEL_ROOM_FULL = 100,
    LABEL_ROOM_ALWAYS = 101, /* This is for the few records without which a count would be wrong. */
};

/* Takes room for a record's content, if no more than that percentage is then in use. Room is never
 * given back, so what was refused once is refused ever after. */
bool label_room_take(LabelRoom room, size_t size, unsigned percent);

typedef struct LabelRecord {
    CaptureRecordKind kind;
    void *fixed;
    size_t fixed_size;
    uint32_t *id; /* If this points into `fixed`, it is given the next id of the kind. */
    const void *rest;
    size_t rest_size;
} LabelRecord;

/* Pins the record and lists it in the map. Returns its content, or NULL if memory has run out. */
void *label_record_pin(RecordMap *map, uint32_t hash, LabelRecord record);

#endif
