/* Records, appended to chunks of the ring or to pinned chunks. */
#ifndef GPUNAMES_CAPTURE_HISTORY_H
#define GPUNAMES_CAPTURE_HISTORY_H

#include "capture/space.h"
#include "os/atomic.h"
#include "os/text.h"

#include <string.h>

enum {
    HISTORY_PREFETCH_BYTES = 512
};

/* One thread's at a time. Zero is ready to use. Once used, it must never be freed. */
typedef struct HistoryStream {
    CaptureChunk *chunk;
    uint32_t used; /* of the chunk, with the record under way */
    uint32_t room;
    uint32_t destroy_count; /* in the chunk */
    uint32_t writer;
    bool is_oversize; /* the record under way lies in `oversize` */
    Text oversize;
    struct HistoryStream *next;
} HistoryStream;

/* Call it once, after capture_open(). */
void history_start(uint64_t limit);
/* In the child of a fork. */
void history_forget(void);

/* The stream of records that are never dropped. Give it back with history_pinned_unlock(). */
HistoryStream *history_pinned_lock(void);
void history_pinned_unlock(void);
/* A stream of the ring for records that must be read in order, whichever thread writes them. */
HistoryStream *history_ordered_lock(void);
void history_ordered_unlock(void);

/* Shows records to `visit`, chunk by chunk from the newest, until it has returned true in one.
 * A lock is held meanwhile. Records that were split into parts are passed over. */
void history_search(bool (*visit)(const CaptureRecord *record, void *context), void *context);

CaptureRecord *history_make_room(HistoryStream *stream, size_t size);
void history_commit_oversize(HistoryStream *stream);

/* Returns room for a record's content, whose size is a multiple of 8, to be filled in and then
 * committed. NULL when memory has run out, which the capture then says. */
static inline void *history_begin(HistoryStream *stream, CaptureRecordKind kind, size_t size) {
    size += sizeof(CaptureRecord);
    CaptureRecord *record;
    if (size <= stream->room) {
        record = (CaptureRecord *)((char *)(stream->chunk + 1) + stream->used);
        stream->used += (uint32_t)size;
        stream->room -= (uint32_t)size;
    } else if (!(record = history_make_room(stream, size))) {
        return NULL;
    }
    /* A wrapped ring is cold, and the next lock would wait for these stores. */
    OS_PREFETCH((uintptr_t)record + HISTORY_PREFETCH_BYTES);
    *record = (CaptureRecord){(uint32_t)size, kind};
    return record + 1;
}

static inline void history_commit(HistoryStream *stream) {
    if (stream->is_oversize)
        history_commit_oversize(stream);
    else
        atomic_set32(&stream->chunk->used, stream->used);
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
