/* What both readers of a capture need: they copy chunks out of a file that may be damaged or still
 * being written, and split them into records. Nothing here has state of its own. */
#ifndef GPUNAMES_CAPTURE_CHUNKS_H
#define GPUNAMES_CAPTURE_CHUNKS_H

#include "capture/packing.h"
#include "os/file.h"
#include "os/text.h"

enum {
    CAPTURE_CHUNK_ROOM = CAPTURE_CHUNK_SIZE - sizeof(CaptureChunk)
};

typedef struct CaptureSource {
    Bytes bytes;        /* With a file, only the size counts. */
    const OsFile *file; /* It may be NULL. */
    bool *has_failed;   /* Unless it is NULL, it is set when the system fails a read. */
} CaptureSource;

/* Chunks are numbered from the header, which is 0. */
bool chunk_read_head(const CaptureSource *source, size_t index, CaptureChunk *head);
/* Copies the content from `from` up to `end`. Returns false if it could not, or if the chunk no
 * longer has that sequence. */
bool chunk_read_content(const CaptureSource *source, size_t index, uint64_t sequence, size_t from,
                        size_t end, void *content);

/* How many chunks further on the next head lies. */
static inline size_t chunk_span(const CaptureChunk *head) {
    const uint32_t largest = 4 * CAPTURE_MAX_TAG / CAPTURE_CHUNK_SIZE;
    return head->kind == CAPTURE_CHUNK_BLOCKS && head->span >= 1 && head->span <= largest
               ? head->span
               : 1;
}

static inline bool chunk_is_history(const CaptureChunk *head) {
    return head->kind == CAPTURE_CHUNK_HISTORY || head->kind == CAPTURE_CHUNK_PACKED;
}

static inline bool chunk_is_open(const CaptureChunk *head) {
    return head->generation == CAPTURE_GENERATION_OPEN;
}

/* The content lasts until it returns. It returns false if that makes no sense. */
typedef bool (*RecordVisitor)(void *context, CaptureRecordKind kind, Bytes content);

/* `previous` is as for packing_read(). `parts` holds what has come so far of a large record of the
 * chunk's writer. Returns how many records made no sense. */
size_t chunk_split(Bytes content, PackingRecord *previous, Text *parts, RecordVisitor visit,
                   void *context);

#endif
