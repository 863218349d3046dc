#include "capture/summary.h"
#include "base/list.h"
#include "capture/object_groups.h"
#include "capture/packing.h"
#include "capture/ring.h"
#include "os/thread.h"

enum {
    CHUNK_ROOM = CAPTURE_CHUNK_SIZE - sizeof(CaptureChunk),
    /* The summary is written at most this many times while the ring goes round once. */
    GENERATIONS_PER_ROUND = 64,
};

typedef LIST_OF(CaptureChunk *) ChunkList;

static struct Summary {
    OsLock lock;
    size_t smallest_batch;
    ObjectGroups groups;
    ChunkList taken_in; /* These still count, until the next generation does. */
    ChunkList current, next;
} summary;

void summary_start(uint64_t limit) {
    summary.smallest_batch = (size_t)(limit / CAPTURE_CHUNK_SIZE / GENERATIONS_PER_ROUND);
    object_groups_start(&summary.groups, limit);
}

void summary_forget(void) {
    summary = (struct Summary){0};
}

static bool add_chunk(ChunkList *list, CaptureChunk *chunk) {
    bool is_added = LIST_APPEND(*list, chunk);
    if (!is_added)
        capture_note_fault(CAPTURE_FAULT_OUT_OF_MEMORY);
    return is_added;
}

static void free_chunks(ChunkList *list) {
    for (size_t i = 0; i < list->count; i++)
        ring_free_chunk(list->items[i]);
    LIST_CLEAR(*list);
}

static bool write_record(CaptureRecordKind kind, Bytes head, Bytes tail) {
    CaptureRecord record = {
        .size = (uint32_t)(sizeof record + head.size + capture_padded(tail.size)), .kind = kind};
    CaptureChunk *chunk = summary.next.count ? summary.next.items[summary.next.count - 1] : NULL;
    if (!chunk || chunk->used + record.size > CHUNK_ROOM) {
        chunk = ring_take_chunk(CAPTURE_CHUNK_SUMMARY);
        if (!chunk || !add_chunk(&summary.next, chunk))
            return false;
        atomic_set32(&chunk->generation, capture_header->summary_generation + 1);
        ring_open_chunk(chunk);
    }
    char *at = (char *)(chunk + 1) + chunk->used;
    memset(at + record.size - 8, 0, 8);
    memcpy(at, &record, sizeof record);
    memcpy(at + sizeof record, head.data, head.size);
    if (tail.size)
        memcpy(at + sizeof record + head.size, tail.data, tail.size);
    atomic_set32(&chunk->used, chunk->used + record.size);
    return true;
}

static void write_generation(void) {
    /* Where it cannot be written, the older summary and the chunks taken in go on counting. */
    if (!object_groups_write(&summary.groups, write_record)) {
        free_chunks(&summary.next);
        return;
    }
    atomic_set32(&capture_header->summary_generation, capture_header->summary_generation + 1);
    free_chunks(&summary.taken_in);
    free_chunks(&summary.current);
    ChunkList spare = summary.current;
    summary.current = summary.next;
    summary.next = spare;
}

static void take_in(CaptureChunk *chunk) {
    atomic_set32(&chunk->generation, capture_header->summary_generation + 1);
    add_chunk(&summary.taken_in, chunk);
    summary.groups.peak_ticks = atomic_get64(&capture_header->peak_ticks);
    PackingRecord previous = {0};
    Bytes rest = {.data = (const char *)(chunk + 1), .size = chunk->used};
    for (Bytes record; packing_read(&rest, &previous, &record);) {
        CaptureRecord header;
        if (bytes_take(&record, &header, sizeof header) && header.kind == CAPTURE_RECORD_DESTROY &&
            !object_groups_add(&summary.groups, record)) {
            atomic_add64(&capture_header->dropped_objects, 1);
            capture_note_fault(CAPTURE_FAULT_OUT_OF_MEMORY);
        }
    }
}

void summary_catch_up(void) {
    os_lock(&summary.lock);
    for (CaptureChunk *chunk; (chunk = ring_take_unsummarized());)
        take_in(chunk);
    /* Writing it must not cost more than the chunks that it frees. */
    if (summary.taken_in.count > summary.smallest_batch &&
        summary.taken_in.count >= summary.current.count)
        write_generation();
    os_unlock(&summary.lock);
}
