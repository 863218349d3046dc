#include "track/labels/store.h"
#include "capture/history.h"

#include <stdlib.h>

enum {
    LEAST_ROOM = 64 << 10,
    MOST_ROOM = 256 << 20, /* Words can name every path that fits in this. */
    FIRST_BITS = 6,
    /* A small map is kept sparse, since each collision costs a mispredicted branch. It also grows
     * fourfold, which touches fewer new pages in all. */
    MOST_SPARSE_ENTRIES = 1 << 14,
};

static struct Stores {
    OsLock lock;
    LabelStore *all; /* The list only grows, at its front, so it is read without the lock. */
    uint64_t used[LABEL_ROOM_COUNT];
    uint32_t path_count, run_count; /* The pinned stream's lock guards these. */
} stores;

LabelStore *label_store_take(uint64_t queue) {
    LabelStore *store = atomic_get_pointer(&stores.all);
    for (; store; store = store->next)
        if (atomic_replace64(&store->owner, 0, queue + 1))
            return store;

    store = calloc(1, sizeof *store);
    if (!store) {
        capture_note_fault(CAPTURE_FAULT_OUT_OF_MEMORY);
        return NULL;
    }
    store->owner = queue + 1;
    for (uint32_t root = 0; root < CAPTURE_ROOT_COUNT; root++)
        store->roots[root].id = root;
    os_lock(&stores.lock);
    store->next = stores.all;
    atomic_set_pointer(&stores.all, store);
    os_unlock(&stores.lock);
    return store;
}

void label_store_give_back(LabelStore *store) {
    text_free(&store->packed);
    atomic_set64(&store->owner, 0);
}

LabelStore *label_store_lock(uint64_t queue) {
    for (LabelStore *store = atomic_get_pointer(&stores.all); store; store = store->next) {
        if (atomic_get64(&store->owner) != queue + 1)
            continue;
        os_lock(&store->lock);
        if (atomic_get64(&store->owner) == queue + 1)
            return store;
        os_unlock(&store->lock);
    }
    return NULL;
}

void label_stores_forget(void) {
    stores = (struct Stores){0};
}

bool label_room_take(LabelRoom room, size_t size, unsigned percent) {
    static const unsigned shares[LABEL_ROOM_COUNT] = {
        [LABEL_ROOM_PATHS] = 45, [LABEL_ROOM_BUCKETS] = 40, [LABEL_ROOM_RUNS] = 15};
    uint64_t all = capture_header->history_limit / 10;
    all = all < LEAST_ROOM ? LEAST_ROOM : all > MOST_ROOM ? MOST_ROOM : all;
    uint64_t limit =
        percent == LABEL_ROOM_ALWAYS ? UINT64_MAX : all * shares[room] * percent / (100 * 100ULL);
    size = sizeof(CaptureRecord) + capture_padded(size);
    for (;;) {
        uint64_t used = atomic_get64(&stores.used[room]);
        if (used + size > limit)
            return false;
        if (atomic_replace64(&stores.used[room], used, used + size))
            return true;
    }
}

static void map_insert(RecordMap *map, RecordEntry entry) {
    uint32_t at = entry.hash >> map->shift;
    while (map->entries[at & map->mask].place)
        at++;
    map->entries[at & map->mask] = entry;
    map->count++;
}

static bool map_make_room(RecordMap *map) {
    uint32_t size = map->entries ? map->mask + 1 : 0;
    if (map->count < size / (size < MOST_SPARSE_ENTRIES ? 4 : 2))
        return true;

    unsigned shift = !size ? 32 - FIRST_BITS : map->shift - (size < MOST_SPARSE_ENTRIES ? 2 : 1);
    RecordMap larger = {.mask = UINT32_MAX >> shift, .shift = shift};
    larger.entries = calloc((size_t)larger.mask + 1, sizeof *larger.entries);
    if (!larger.entries) {
        capture_note_fault(CAPTURE_FAULT_OUT_OF_MEMORY);
        return false;
    }
    for (uint32_t i = 0; i < size; i++)
        if (map->entries[i].place)
            map_insert(&larger, map->entries[i]);
    free(map->entries);
    *map = larger;
    return true;
}

void *label_record_pin(RecordMap *map, uint32_t hash, LabelRecord record) {
    /* Once the file cannot grow, pinned records would only cost the program memory. */
    if (atomic_get32(&capture_header->faults) & CAPTURE_FAULT_STOPPED || !map_make_room(map))
        return NULL;

    size_t size = record.fixed_size + capture_padded(record.rest_size);
    HistoryStream *stream = history_pinned_lock();
    char *content = history_begin(stream, record.kind, size);
    uint32_t place = 0;
    if (content) {
        place = stream->chunk_ref * (CAPTURE_REF_UNIT / 8) +
                (uint32_t)(content - (char *)stream->chunk) / 8;
        if (record.id)
            *record.id = record.kind == CAPTURE_RECORD_LABEL_PATH
                             ? CAPTURE_ROOT_COUNT + stores.path_count++
                             : stores.run_count++;
        memset(content + size - 8, 0, 8);
        memcpy(content, record.fixed, record.fixed_size);
        if (record.rest_size)
            memcpy(content + record.fixed_size, record.rest, record.rest_size);
        history_commit(stream);
    }
    history_pinned_unlock();

    if (content)
        map_insert(map, (RecordEntry){.hash = hash, .place = place});
    return content;
}
