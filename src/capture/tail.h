/* Follows a capture file while it is written, and reads only the records that are new.
 *
 * Each writer fills one open chunk again and again, so a tail keeps a position in each of those.
 * Only when one that it wants has filled up does it go through the heads of the other chunks, to
 * find the copy. What history has dropped meanwhile is missed; the header's horizons tell.
 *
 * A zeroed tail is ready. One thread may use it at a time. */
#ifndef GPUNAMES_CAPTURE_TAIL_H
#define GPUNAMES_CAPTURE_TAIL_H

#include "base/list.h"
#include "capture/chunks.h"

typedef struct TailStream {
    size_t chunk;
    CaptureChunk head; /* This is as it was last seen. */
    uint64_t sequence; /* It and `offset` say how far the records have been read. */
    size_t offset;
    PackingRecord previous;
    Text parts;
} TailStream;

typedef LIST_OF(size_t) ChunkIndexes;

typedef struct CaptureTail {
    size_t next_chunk; /* No head from here on has been looked at. */
    ChunkIndexes unused, of_objects, archived, later_pinned;
    LIST_OF(TailStream) streams;
    TailStream pinned;
    uint64_t latest_sequence;
    /* About so many bytes of records have ever been written. It changes with each new one. */
    uint64_t written;
} CaptureTail;

/* Visits the new pinned records, and the new ones of some kinds of history: a bit for each. The
 * first call only finds where the records end. Returns false if memory has run out. */
bool capture_tail_read(CaptureTail *tail, const CaptureSource *source, unsigned kinds,
                       RecordVisitor visit, void *context);

typedef struct LiveObjects {
    uint64_t count; /* Those that have leaked are left out. */
    uint64_t stamp; /* It changes when any is made, changed or destroyed. */
} LiveObjects;

/* Creation writes no record, so this has to read all the chunks in `of_objects`. */
LiveObjects capture_tail_count_objects(const CaptureTail *tail, const CaptureSource *source);

void capture_tail_free(CaptureTail *tail);

#endif
