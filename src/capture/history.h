/* Writing records. A stream appends records of one kind to chunks of the ring, where the oldest are
 * dropped in time. The pinned stream's records are never dropped. */
#ifndef GPUNAMES_CAPTURE_HISTORY_H
#define GPUNAMES_CAPTURE_HISTORY_H

#include "capture/packing.h"
#include "capture/space.h"
#include "os/atomic.h"
#include "os/text.h"

enum {
    /* Larger records are split into parts, so that no chunk is left half empty. */
    HISTORY_LARGEST_WHOLE_RECORD = 4096,
};

/* Where the record under way lies until it is committed. */
typedef enum HistoryStaging {
    HISTORY_IN_CHUNK,
    HISTORY_IN_STAGED,
    HISTORY_IN_OVERSIZE,
} HistoryStaging;

/* One thread uses a stream at a time. Once it has been used, it must never be freed. */
typedef struct HistoryStream {
    CaptureChunk *chunk;
    CaptureRef chunk_ref;
    uint32_t used; /* Bytes of the chunk, with the record under way. */
    uint32_t room;
    uint32_t plain_room; /* The same in a plain chunk, and 0 in a packed one. */
    uint32_t weight;     /* The size of a packed chunk's records before packing. */
    uint32_t most_weight;
    uint32_t writer;
    uint32_t first_frame;
    CaptureHistoryKind kind;
    bool is_packed;
    HistoryStaging staging;
    Text oversize;
    struct HistoryStream *next;
    PackingRecord staged, previous;
} HistoryStream;

/* Call it once, after capture_open(). */
void history_start(uint64_t limit);
/* In the child of a fork. */
void history_forget(void);

/* Prepares a zeroed stream. */
void history_stream_init(HistoryStream *stream, CaptureHistoryKind kind);

/* The stream of records that are never dropped. They stay where they are, so a writer may update
 * one in place. Give the stream back with history_pinned_unlock(). */
HistoryStream *history_pinned_lock(void);
void history_pinned_unlock(void);

/* The one stream of CAPTURE_HISTORY_TIMINGS, whose records must be read in order whichever thread
 * writes them. */
HistoryStream *history_ordered_lock(void);
void history_ordered_unlock(void);

/* Shows the records of destroyed objects to `visit`, chunk by chunk from the newest, until it has
 * returned true in one. A lock is held meanwhile. A record comes with its header. */
void history_search_destroyed(bool (*visit)(Bytes record, void *context), void *context);

/* For the inline functions below. */
CaptureRecord *history_make_room(HistoryStream *stream, size_t size);
void history_commit_staged(HistoryStream *stream);
bool history_next_chunk(HistoryStream *stream);

/* Returns room for a record's content, whose size is a multiple of 8, to be filled in and then
 * committed. Returns NULL when memory has run out, which the capture then says. */
static inline void *history_begin(HistoryStream *stream, CaptureRecordKind kind, size_t size) {
    size += sizeof(CaptureRecord);
    CaptureRecord *record;
    if (stream->is_packed && size <= PACKING_LARGEST_RECORD) {
        record = &stream->staged.header;
        stream->staging = HISTORY_IN_STAGED;
    } else if (size <= stream->plain_room) {
        record = (CaptureRecord *)((char *)(stream->chunk + 1) + stream->used);
        stream->used += (uint32_t)size;
        stream->room = stream->plain_room -= (uint32_t)size;
    } else if (!(record = history_make_room(stream, size))) {
        return NULL;
    }
    *record = (CaptureRecord){.size = (uint32_t)size, .kind = kind};
    return record + 1;
}

static inline void history_commit(HistoryStream *stream) {
    if (stream->staging == HISTORY_IN_CHUNK)
        atomic_set32(&stream->chunk->used, stream->used);
    else
        history_commit_staged(stream);
}

static inline bool history_can_pack(size_t size) {
    return sizeof(CaptureRecord) + size <= PACKING_LARGEST_RECORD;
}

/* A quicker history_begin(), for a packed stream and a size that history_can_pack() allows. The
 * caller adds all of the content to `packing`. Returns false when memory has run out. */
static OS_INLINE bool history_begin_packed(HistoryStream *stream, CaptureRecordKind kind,
                                           size_t size, Packing *packing) {
    size += sizeof(CaptureRecord);
    if ((stream->room < size + PACKING_OVERHEAD || stream->weight > stream->most_weight) &&
        !history_next_chunk(stream))
        return false;
    *packing = (Packing){.record = &stream->previous};
    packing_add_words(packing, (uint32_t)size, kind);
    return true;
}

static OS_INLINE void history_commit_packed(HistoryStream *stream, const Packing *packing) {
    CaptureChunk *chunk = stream->chunk;
    uint32_t written = packing_write(packing, (void *)((char *)(chunk + 1) + stream->used));
    stream->room -= written;
    stream->weight += packing->count * (uint32_t)sizeof(uint32_t);
    atomic_set32(&chunk->used, stream->used += written);
}

/* Copies whole words, for the short and aligned runs that most blocks are. Returns the end. */
static inline void *history_copy_words(void *to, const void *from, size_t size) {
    for (size_t at = 0; at < size; at += 8)
        memcpy((char *)to + at, (const char *)from + at, 8);
    return (char *)to + size;
}

/* Writes a block with its padding, and returns where the next one goes. */
static inline void *history_put_block(void *to, CaptureBlock block, const void *content) {
    size_t length = capture_block_length(&block);
    char *end = (char *)to + capture_block_size(length);
    memset(end - 8, 0, 8);
    memcpy(to, &block, sizeof block);
    if (length)
        memcpy((CaptureBlock *)to + 1, content, length);
    return end;
}

/* A record made of a fixed part and blocks that are laid out already. */
void history_write(HistoryStream *stream, CaptureRecordKind kind, const void *fixed,
                   size_t fixed_size, const void *blocks, size_t blocks_size);

/* A pinned record made of a fixed part and a name. */
void history_define(CaptureRecordKind kind, const void *fixed, size_t fixed_size, const char *name);

#endif
