/* Reads one capture file, which may be damaged, hostile or still being written. */
#ifndef GPUNAMES_CAPTURE_READER_H
#define GPUNAMES_CAPTURE_READER_H

#include "base/bytes.h"
#include "capture/format.h"

#include <stdbool.h>

typedef struct Block {
    CaptureBlockKind kind;
    bool cut;
    uint32_t aux;
    Bytes content;
} Block;

/* Takes the next block off the front; false at the end, or where the rest is no block. */
static inline bool bytes_take_block(Bytes *bytes, Block *block) {
    CaptureBlock header;
    Bytes rest = *bytes;
    if (!bytes_take(&rest, &header, sizeof header))
        return false;
    size_t length = capture_block_length(&header);
    size_t padded = capture_padded(length);
    if (padded > rest.size)
        return false;
    *block = (Block){.kind = (CaptureBlockKind)capture_block_kind(&header),
                     .cut = (header.length_and_kind & CAPTURE_BLOCK_CUT) != 0,
                     .aux = header.aux,
                     .content = {.data = rest.data, .size = length}};
    *bytes = (Bytes){.data = rest.data + padded, .size = rest.size - padded};
    return true;
}

typedef enum CaptureVerdict {
    CAPTURE_READABLE,
    CAPTURE_FOREIGN,
    CAPTURE_NEWER,
    CAPTURE_HEADLESS, /* cut off inside the header */
} CaptureVerdict;

/* Copies the header out, with its strings terminated and its counts in range. */
CaptureVerdict capture_read_header(Bytes file, CaptureHeader *header);

/* What a reading has learnt of a chunk, so that the next can pass over it without a look. */
typedef struct CaptureChunkNote {
    uint8_t use;
    uint8_t history_kind;
} CaptureChunkNote;

/* Bytes that a visitor is given last until it returns. It returns false if they make no sense. */
typedef struct CaptureVisitor {
    void *context;
    /* An object that is live or leaked, with its name and attributes as in a destroy record.
     * May be NULL. */
    bool (*live_object)(void *context, const CaptureObject *object, Bytes blocks);
    bool (*record)(void *context, CaptureRecordKind kind, Bytes content);
    /* The bytes are a file's mapping, whose pages need not stay resident. */
    bool is_mapped;
    /* It may be the file that they are a mapping of. Records are then read from there, which costs
     * far less than the page faults. */
    const struct OsFile *file;
    bool is_final; /* Nothing is writing to the file. */
    /* A bit for each CaptureHistoryKind that is not wanted. Such records may come all the same. */
    unsigned skipped_kinds;
    /* It may be a note for each chunk and one more, zeroed before the first reading. */
    CaptureChunkNote *chunk_notes;
    size_t most_chunks; /* Only so many of the latest chunks of history are read. 0 is all. */
} CaptureVisitor;

typedef struct CaptureDamage {
    uint64_t bad_parts;    /* chunks, records and blocks that could not be read */
    uint64_t outside_refs; /* names and attributes past the end of the file */
    bool out_of_memory, read_has_failed;
    bool was_overtaken; /* A running program dropped or summarized history meanwhile. */
    bool has_skipped;   /* There were more than `most_chunks`. */
} CaptureDamage;

/* Visits the pinned records, the slots, the summary, history from its oldest chunk, and then the
 * records that a running program has pinned meanwhile. */
CaptureDamage capture_read(Bytes file, const CaptureVisitor *visitor);

#endif
