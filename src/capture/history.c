#include "capture/history.h"
#include "capture/archive.h"
#include "capture/ring.h"
#include "capture/summary.h"
#include "os/thread.h"

enum {
    CHUNK_ROOM = CAPTURE_CHUNK_SIZE - sizeof(CaptureChunk),
    PART_OVERHEAD = sizeof(CaptureRecord) + sizeof(CapturePart),
    LARGEST_KEPT_BUFFER = 1 << 20,
    /* A packed chunk is closed early where its records would be more than this share of history. */
    HEAVIEST_CHUNK_DIVISOR = 16,
};

static struct History {
    OsLock pinned_lock;
    HistoryStream pinned;
    OsLock ordered_lock;
    HistoryStream ordered;
    HistoryStream *streams; /* Those of destroyed objects. The ring's lock guards the list. */
    uint32_t writer_count;
    uint32_t heaviest_chunk;
} history;

void history_start(uint64_t limit) {
    ring_start(limit);
    summary_start(limit);
    history_stream_init(&history.ordered, CAPTURE_HISTORY_TIMINGS);
    uint64_t share = limit / HEAVIEST_CHUNK_DIVISOR;
    history.heaviest_chunk = share < CHUNK_ROOM   ? CHUNK_ROOM
                             : share > UINT32_MAX ? UINT32_MAX
                                                  : (uint32_t)share;
}

void history_forget(void) {
    history = (struct History){0};
    ring_forget();
    summary_forget();
}

void history_stream_init(HistoryStream *stream, CaptureHistoryKind kind) {
    stream->kind = kind;
    stream->is_packed = kind == CAPTURE_HISTORY_OBJECTS || kind == CAPTURE_HISTORY_RENAMES ||
                        kind == CAPTURE_HISTORY_FRAMES || kind == CAPTURE_HISTORY_CALLS;
}

HistoryStream *history_pinned_lock(void) {
    os_lock(&history.pinned_lock);
    return &history.pinned;
}

void history_pinned_unlock(void) {
    os_unlock(&history.pinned_lock);
}

HistoryStream *history_ordered_lock(void) {
    os_lock(&history.ordered_lock);
    return &history.ordered;
}

void history_ordered_unlock(void) {
    os_unlock(&history.ordered_lock);
}

static void enlist(HistoryStream *stream) {
    ring_lock();
    stream->writer = ++history.writer_count;
    if (stream->kind == CAPTURE_HISTORY_OBJECTS) {
        stream->next = history.streams;
        history.streams = stream;
    }
    ring_unlock();
}

/* Hands a copy of the stream's chunk to the ring, and empties it. In between both can be read, but
 * they have one sequence number, and so a reader takes only one. */
static void archive_chunk(HistoryStream *stream) {
    CaptureChunk *chunk = stream->chunk;
    /* Objects and renames count as they were before packing: a reader has to hold them all. */
    bool counts_unpacked =
        stream->kind != CAPTURE_HISTORY_FRAMES && stream->weight > CAPTURE_CHUNK_SIZE;
    FullChunk full = {.chunk = ring_take_chunk(),
                      .kind = stream->kind,
                      .used = chunk->used,
                      .weight = counts_unpacked ? stream->weight : CAPTURE_CHUNK_SIZE,
                      .first_frame = stream->first_frame,
                      .sequence = chunk->sequence};
    if (full.chunk)
        archive_store(full.chunk, chunk);
    ring_lock();
    atomic_set64(&chunk->sequence, 0);
    atomic_set32(&chunk->used, 0);
    bool has_unsummarized = full.chunk && ring_add_locked(full);
    ring_unlock();
    if (has_unsummarized)
        summary_catch_up();
}

static CaptureChunk *take_next_chunk(HistoryStream *stream) {
    bool is_pinned = stream == &history.pinned;
    if (stream->chunk && !is_pinned) {
        archive_chunk(stream);
        return stream->chunk;
    }
    if (!stream->writer && !is_pinned)
        enlist(stream);
    CaptureChunkKind kind = stream->is_packed ? CAPTURE_CHUNK_PACKED : CAPTURE_CHUNK_HISTORY;
    CaptureRef ref = capture_take_chunks(is_pinned ? CAPTURE_CHUNK_PINNED : kind, 1);
    CaptureChunk *chunk = ref ? capture_at(ref) : NULL;
    if (chunk) {
        stream->chunk_ref = ref;
        chunk->writer = stream->writer;
        chunk->history_kind = stream->kind;
        chunk->generation = is_pinned ? 0 : CAPTURE_GENERATION_OPEN;
    }
    return chunk;
}

bool history_next_chunk(HistoryStream *stream) {
    CaptureChunk *chunk = take_next_chunk(stream);
    stream->used = stream->weight = 0;
    stream->most_weight =
        stream->kind == CAPTURE_HISTORY_FRAMES ? UINT32_MAX : history.heaviest_chunk;
    stream->room = chunk ? CHUNK_ROOM : 0;
    stream->plain_room = stream->is_packed ? 0 : stream->room;
    if (!chunk)
        return false;
    /* The record that opens the chunk took its moment a little earlier. */
    uint32_t frame = atomic_get32(&capture_header->frames);
    stream->first_frame = frame - (frame > 0);
    stream->previous = (PackingRecord){0};
    atomic_set64(&chunk->sequence, ring_next_sequence());
    atomic_set_pointer(&stream->chunk, chunk);
    capture_note_time();
    return true;
}

static char *take_room(HistoryStream *stream, size_t size) {
    char *room = (char *)(stream->chunk + 1) + stream->used;
    stream->used += (uint32_t)size;
    stream->room -= (uint32_t)size;
    stream->plain_room = stream->is_packed ? 0 : stream->room;
    return room;
}

/* In a packed chunk, a plain record comes after a mask of 0. */
static size_t mask_size(const HistoryStream *stream) {
    return stream->is_packed ? sizeof(uint32_t) : 0;
}

static char *take_plain_room(HistoryStream *stream, size_t size) {
    stream->weight += stream->is_packed ? (uint32_t)size : 0;
    memset(take_room(stream, mask_size(stream)), 0, mask_size(stream));
    return take_room(stream, size);
}

CaptureRecord *history_make_room(HistoryStream *stream, size_t size) {
    if (size <= HISTORY_LARGEST_WHOLE_RECORD && !stream->is_packed)
        return history_next_chunk(stream) ? (CaptureRecord *)(void *)take_room(stream, size) : NULL;
    text_clear(&stream->oversize);
    if (size > INT32_MAX || !text_reserve(&stream->oversize, size)) {
        capture_note_fault(CAPTURE_FAULT_OUT_OF_MEMORY);
        return NULL;
    }
    stream->staging = HISTORY_IN_OVERSIZE;
    return (CaptureRecord *)(void *)stream->oversize.bytes;
}

/* Writes these bytes of a large record, and moves `part` past them. */
static bool write_parts(HistoryStream *stream, CapturePart *part, const char *bytes, size_t size) {
    const size_t overhead = PART_OVERHEAD + mask_size(stream);
    while (size > 0) {
        if (stream->room < overhead + 8 && !history_next_chunk(stream))
            return false;
        size_t most = (stream->room - overhead) / 8 * 8;
        uint32_t length = (uint32_t)(size < most ? size : most);
        CaptureRecord header = {.size = PART_OVERHEAD + length, .kind = CAPTURE_RECORD_PART};
        char *record = take_plain_room(stream, header.size);
        memcpy(record, &header, sizeof header);
        memcpy(record + sizeof header, part, sizeof *part);
        memcpy(record + PART_OVERHEAD, bytes, length);
        atomic_set32(&stream->chunk->used, stream->used);
        part->offset += length;
        bytes += length;
        size -= length;
    }
    return true;
}

static OS_NOINLINE void commit_oversize(HistoryStream *stream) {
    const char *whole = stream->oversize.bytes;
    CapturePart part = {.total = ((const CaptureRecord *)(const void *)whole)->size};
    if (part.total > HISTORY_LARGEST_WHOLE_RECORD) {
        write_parts(stream, &part, whole, part.total);
    } else if (stream->room >= part.total + mask_size(stream) || history_next_chunk(stream)) {
        memcpy(take_plain_room(stream, part.total), whole, part.total);
        atomic_set32(&stream->chunk->used, stream->used);
    }
    if (stream->oversize.capacity > LARGEST_KEPT_BUFFER)
        text_free(&stream->oversize);
}

void history_commit_staged(HistoryStream *stream) {
    bool is_oversize = stream->staging == HISTORY_IN_OVERSIZE;
    stream->staging = HISTORY_IN_CHUNK;
    if (is_oversize) {
        commit_oversize(stream);
        return;
    }
    const CaptureRecord header = stream->staged.header;
    const uint32_t *words = stream->staged.words;
    Packing packing;
    if (!history_begin_packed(stream, header.kind, header.size - sizeof header, &packing))
        return;
    while (packing.count < header.size / sizeof *words)
        packing_add_words(&packing, words[packing.count], words[packing.count + 1]);
    history_commit_packed(stream, &packing);
}

void history_write(HistoryStream *stream, CaptureRecordKind kind, const void *fixed,
                   size_t fixed_size, const void *blocks, size_t blocks_size) {
    size_t size = sizeof(CaptureRecord) + fixed_size + blocks_size;
    /* Straight into its parts, since a submission's labels can be many. */
    if (size > HISTORY_LARGEST_WHOLE_RECORD && size <= INT32_MAX) {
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
                                bool (*visit)(Bytes record, void *context), void *context) {
    bool found = false;
    PackingRecord previous = {0};
    Bytes rest = {.data = (const char *)(chunk + 1), .size = atomic_get32(&chunk->used)};
    for (Bytes record; packing_read(&rest, &previous, &record);)
        found |= visit(record, context);
    return found;
}

void history_search_destroyed(bool (*visit)(Bytes record, void *context), void *context) {
    bool found = false;
    const CaptureChunk *chunk;
    ring_lock();
    for (HistoryStream *stream = history.streams; stream; stream = stream->next)
        if ((chunk = atomic_get_pointer(&stream->chunk)))
            found |= search_chunk_locked(chunk, visit, context);
    for (uint64_t sequence = UINT64_MAX;
         !found && (chunk = ring_chunk_before_locked(CAPTURE_HISTORY_OBJECTS, sequence));) {
        sequence = chunk->sequence;
        found = search_chunk_locked(chunk, visit, context);
        /* Writers get their turn between chunks. */
        ring_unlock();
        ring_lock();
    }
    ring_unlock();
}
