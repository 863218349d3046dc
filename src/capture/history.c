#include "capture/history.h"
#include "os/clock.h"
#include "os/file.h"
#include "os/thread.h"

enum {
    CHUNK_ROOM = CAPTURE_CHUNK_SIZE - sizeof(CaptureChunk),
    PART_OVERHEAD = sizeof(CaptureRecord) + sizeof(CapturePart),
    LARGEST_WHOLE_RECORD = 4096, /* larger ones are split, so that no chunk is left half empty */
    LARGEST_KEPT_BUFFER = 1 << 20,
};

typedef struct FullChunk {
    CaptureChunk *chunk;
    uint64_t closed_ticks;
    uint32_t destroy_count;
} FullChunk;

static struct Ring {
    OsLock lock;
    OsLock pinned_lock;
    HistoryStream pinned;
    OsLock ordered_lock;
    HistoryStream ordered;
    HistoryStream *streams;
    uint32_t stream_count;
    uint64_t sequence;
    uint32_t chunk_limit;
    uint32_t chunk_count;
    FullChunk *full; /* a queue, oldest first, that wraps at chunk_limit + 1 */
    uint64_t full_first;
    uint64_t full_end;
} ring;

void history_start(uint64_t limit) {
    capture_header->history_limit = limit;
    ring.chunk_limit = (uint32_t)(limit / CAPTURE_CHUNK_SIZE);
    ring.full = os_pages_allocate(((size_t)ring.chunk_limit + 1) * sizeof(FullChunk));
}

void history_forget(void) {
    ring = (struct Ring){0};
}

HistoryStream *history_pinned_lock(void) {
    os_lock(&ring.pinned_lock);
    return &ring.pinned;
}

void history_pinned_unlock(void) {
    os_unlock(&ring.pinned_lock);
}

HistoryStream *history_ordered_lock(void) {
    os_lock(&ring.ordered_lock);
    return &ring.ordered;
}

void history_ordered_unlock(void) {
    os_unlock(&ring.ordered_lock);
}

static FullChunk *full_chunk_locked(uint64_t position) {
    return &ring.full[position % (ring.chunk_limit + 1)];
}

static CaptureChunk *drop_oldest_locked(void) {
    const FullChunk *oldest = full_chunk_locked(ring.full_first++);
    atomic_set64(&capture_header->horizon_ticks, oldest->closed_ticks);
    atomic_add64(&capture_header->dropped_bytes, oldest->chunk->used);
    atomic_add64(&capture_header->dropped_objects, oldest->destroy_count);
    atomic_set64(&oldest->chunk->sequence, 0);
    atomic_set32(&oldest->chunk->used, 0);
    return oldest->chunk;
}

static CaptureChunk *take_chunk(CaptureChunkKind kind) {
    CaptureRef ref = capture_take_chunks(kind, 1);
    return ref ? capture_at(ref) : NULL;
}

/* Closes the stream's chunk, and returns the oldest one if the ring may not grow. */
static CaptureChunk *close_chunk_locked(HistoryStream *stream) {
    if (!stream->writer) {
        stream->writer = ++ring.stream_count;
        stream->next = ring.streams;
        ring.streams = stream;
    }
    if (stream->chunk)
        *full_chunk_locked(ring.full_end++) =
            (FullChunk){stream->chunk, os_ticks(), stream->destroy_count};
    stream->chunk = NULL;
    /* Without a file, more history would only cost the program memory. */
    bool may_grow = ring.chunk_count < ring.chunk_limit &&
                    !(atomic_get32(&capture_header->faults) & CAPTURE_FAULT_STOPPED);
    if (!may_grow && ring.full_first < ring.full_end)
        return drop_oldest_locked();
    ring.chunk_count++;
    return NULL;
}

/* Each time that a batch of chunks has been reused, lists the batch after the next. */
static bool list_due_chunks_locked(CaptureChunk *due[CAPTURE_PREFAULT_BATCH]) {
    uint64_t first = ring.full_first + CAPTURE_PREFAULT_BATCH;
    if (ring.full_first % CAPTURE_PREFAULT_BATCH || first + CAPTURE_PREFAULT_BATCH > ring.full_end)
        return false;
    for (size_t i = 0; i < CAPTURE_PREFAULT_BATCH; i++)
        due[i] = full_chunk_locked(first + i)->chunk;
    return true;
}

static bool next_chunk(HistoryStream *stream) {
    CaptureChunk *chunk = NULL;
    bool is_pinned = stream == &ring.pinned;
    if (!is_pinned) {
        if (!ring.full) {
            capture_note_fault(CAPTURE_FAULT_OUT_OF_MEMORY);
            return false;
        }
        CaptureChunk *due[CAPTURE_PREFAULT_BATCH];
        os_lock(&ring.lock);
        chunk = close_chunk_locked(stream);
        bool has_due = chunk && list_due_chunks_locked(due);
        os_unlock(&ring.lock);
        if (has_due)
            capture_prefault_again(due);
    }
    if (!chunk)
        chunk = take_chunk(is_pinned ? CAPTURE_CHUNK_PINNED : CAPTURE_CHUNK_HISTORY);
    stream->used = stream->destroy_count = 0;
    stream->room = chunk ? CHUNK_ROOM : 0;
    if (!chunk)
        return false;
    chunk->writer = stream->writer;
    atomic_set64(&chunk->sequence, atomic_add64(&ring.sequence, 1) + 1);
    atomic_set_pointer(&stream->chunk, chunk);
    capture_note_time();
    return true;
}

static CaptureRecord *take_room(HistoryStream *stream, size_t size) {
    CaptureRecord *record = (CaptureRecord *)((char *)(stream->chunk + 1) + stream->used);
    stream->used += (uint32_t)size;
    stream->room -= (uint32_t)size;
    return record;
}

CaptureRecord *history_make_room(HistoryStream *stream, size_t size) {
    if (size <= LARGEST_WHOLE_RECORD)
        return next_chunk(stream) ? take_room(stream, size) : NULL;
    text_clear(&stream->oversize);
    if (size > INT32_MAX || !text_reserve(&stream->oversize, size)) {
        capture_note_fault(CAPTURE_FAULT_OUT_OF_MEMORY);
        return NULL;
    }
    stream->is_oversize = true;
    return (CaptureRecord *)(void *)stream->oversize.bytes;
}

/* Writes these bytes of a large record, and moves `part` past them. */
static bool write_parts(HistoryStream *stream, CapturePart *part, const char *bytes, size_t size) {
    while (size > 0) {
        if (stream->room <= PART_OVERHEAD && !next_chunk(stream))
            return false;
        uint32_t length =
            size < stream->room - PART_OVERHEAD ? (uint32_t)size : stream->room - PART_OVERHEAD;
        CaptureRecord *record = take_room(stream, PART_OVERHEAD + length);
        *record = (CaptureRecord){PART_OVERHEAD + length, CAPTURE_RECORD_PART};
        memcpy(record + 1, part, sizeof *part);
        memcpy((char *)record + PART_OVERHEAD, bytes, length);
        atomic_set32(&stream->chunk->used, stream->used);
        part->offset += length;
        bytes += length;
        size -= length;
    }
    return true;
}

void history_commit_oversize(HistoryStream *stream) {
    const char *whole = stream->oversize.bytes;
    CapturePart part = {0, ((const CaptureRecord *)(const void *)whole)->size};
    write_parts(stream, &part, whole, part.total);
    stream->is_oversize = false;
    if (stream->oversize.capacity > LARGEST_KEPT_BUFFER)
        text_free(&stream->oversize);
}

void history_write(HistoryStream *stream, CaptureRecordKind kind, const void *fixed,
                   size_t fixed_size, const void *blocks, size_t blocks_size) {
    size_t size = sizeof(CaptureRecord) + fixed_size + blocks_size;
    /* Straight into its parts, since a submission's labels can be many. */
    if (size > LARGEST_WHOLE_RECORD && size <= INT32_MAX) {
        CaptureRecord record = {(uint32_t)size, kind};
        CapturePart part = {0, record.size};
        if (write_parts(stream, &part, (const char *)&record, sizeof record) &&
            write_parts(stream, &part, fixed, fixed_size))
            write_parts(stream, &part, blocks, blocks_size);
        return;
    }
    char *content = history_begin(stream, kind, fixed_size + blocks_size);
    if (!content)
        return;
    memcpy(content, fixed, fixed_size);
    if (blocks_size)
        memcpy(content + fixed_size, blocks, blocks_size);
    history_commit(stream);
}

void history_define(CaptureRecordKind kind, const void *fixed, size_t fixed_size,
                    const char *name) {
    size_t length = strlen(name);
    HistoryStream *stream = history_pinned_lock();
    char *content = history_begin(stream, kind, fixed_size + capture_block_size(length));
    if (content) {
        memcpy(content, fixed, fixed_size);
        history_put_block(content + fixed_size, capture_block(CAPTURE_BLOCK_NAME, length, 0), name);
        history_commit(stream);
    }
    history_pinned_unlock();
}

static bool search_chunk_locked(const CaptureChunk *chunk,
                                bool (*visit)(const CaptureRecord *record, void *context),
                                void *context) {
    bool found = false;
    for (uint32_t at = 0, used = chunk ? atomic_get32(&chunk->used) : 0; at < used;) {
        const CaptureRecord *record = (const CaptureRecord *)((const char *)(chunk + 1) + at);
        found |= visit(record, context);
        at += record->size;
    }
    return found;
}

void history_search(bool (*visit)(const CaptureRecord *record, void *context), void *context) {
    bool found = false;
    os_lock(&ring.lock);
    for (HistoryStream *stream = ring.streams; stream; stream = stream->next)
        found |= search_chunk_locked(atomic_get_pointer(&stream->chunk), visit, context);
    for (uint64_t end = ring.full_end; !found && end > ring.full_first; end--) {
        found = search_chunk_locked(full_chunk_locked(end - 1)->chunk, visit, context);
        /* Writers get their turn between chunks. */
        os_unlock(&ring.lock);
        os_lock(&ring.lock);
    }
    os_unlock(&ring.lock);
}
