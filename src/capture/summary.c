#include "capture/summary.h"
#include "base/list.h"
#include "capture/archive.h"
#include "capture/object_groups.h"
#include "capture/packing.h"
#include "capture/ring.h"
#include "os/thread.h"

enum {
    CHUNK_ROOM = CAPTURE_CHUNK_SIZE - sizeof(CaptureChunk),
    /* The summary is written at most this many times while the ring goes round once. */
    GENERATIONS_PER_ROUND = 64,
};

typedef LIST_OF(CaptureRef) ChunkList;

static struct Summary {
    OsLock lock;
    size_t smallest_batch;
    ObjectGroups groups;
    ChunkList taken_in; /* These still count, until the next generation does. */
    ChunkList current, next;
    union {
        CaptureChunk header;
        char bytes[CAPTURE_CHUNK_SIZE];
    } chunk; /* The one that is being read or written. */
} summary;

void summary_start(uint64_t limit) {
    summary.smallest_batch = (size_t)(limit / CAPTURE_CHUNK_SIZE / GENERATIONS_PER_ROUND);
    object_groups_start(&summary.groups, limit);
}

void summary_forget(void) {
    memset(&summary, 0, offsetof(struct Summary, chunk));
}

static bool add_chunk(ChunkList *list, CaptureRef chunk) {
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

static bool store_chunk(void) {
    CaptureRef chunk = ring_take_chunk();
    if (!chunk || !add_chunk(&summary.next, chunk))
        return false;
    summary.chunk.header.sequence = ring_next_sequence();
    archive_store(chunk, &summary.chunk.header);
    summary.chunk.header.used = 0;
    return true;
}

static bool write_record(CaptureRecordKind kind, Bytes head, Bytes tail) {
    CaptureRecord record = {
        .size = (uint32_t)(sizeof record + head.size + capture_padded(tail.size)), .kind = kind};
    CaptureChunk *chunk = &summary.chunk.header;
    if (chunk->used + record.size > CHUNK_ROOM && !store_chunk())
        return false;
    char *at = summary.chunk.bytes + sizeof *chunk + chunk->used;
    memset(at + record.size - 8, 0, 8);
    memcpy(at, &record, sizeof record);
    memcpy(at + sizeof record, head.data, head.size);
    if (tail.size)
        memcpy(at + sizeof record + head.size, tail.data, tail.size);
    chunk->used += record.size;
    return true;
}

static void write_generation(void) {
    uint32_t generation = capture_header->summary_generation + 1;
    summary.chunk.header =
        (CaptureChunk){.kind = CAPTURE_CHUNK_SUMMARY, .span = 1, .generation = generation};
    /* Where it cannot be written, the older summary and the chunks taken in go on counting. */
    if (!object_groups_write(&summary.groups, write_record) || !store_chunk()) {
        for (size_t i = 0; i < summary.next.count; i++)
            archive_hide(summary.next.items[i]);
        free_chunks(&summary.next);
        return;
    }
    atomic_set32(&capture_header->summary_generation, generation);
    free_chunks(&summary.taken_in);
    free_chunks(&summary.current);
    ChunkList spare = summary.current;
    summary.current = summary.next;
    summary.next = spare;
}

static void take_in(CaptureRef chunk) {
    archive_set_generation(chunk, capture_header->summary_generation + 1);
    archive_load(chunk, &summary.chunk.header);
    add_chunk(&summary.taken_in, chunk);
    summary.groups.peak_ticks = atomic_get64(&capture_header->peak_ticks);
    PackingRecord previous = {0};
    Bytes rest = {.data = summary.chunk.bytes + sizeof(CaptureChunk),
                  .size = summary.chunk.header.used};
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
    for (CaptureRef chunk; (chunk = ring_take_unsummarized());)
        take_in(chunk);
    /* Writing it must not cost more than the chunks that it frees. */
    if (summary.taken_in.count > summary.smallest_batch &&
        summary.taken_in.count >= summary.current.count)
        write_generation();
    os_unlock(&summary.lock);
}
