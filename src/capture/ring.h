/* The chunks of history: which are kept, and which are used again.
 *
 * All kinds of history share one limit. When it is passed, the kind that holds most gives up its
 * oldest chunk, so that no kind starves another. A chunk that holds one of the slowest frames stays
 * beyond its turn. A chunk of destroyed objects is used again only after the summary has it.
 *
 * The ring owns the chunks that it has been given. Any thread may call it. */
#ifndef GPUNAMES_CAPTURE_RING_H
#define GPUNAMES_CAPTURE_RING_H

#include "capture/space.h"

/* Call it once, after capture_open(). */
void ring_start(uint64_t limit);
/* In the child of a fork. */
void ring_forget(void);

/* Returns a chunk for archive_store(), or 0 when memory has run out. */
CaptureRef ring_take_chunk(void);
/* Takes back a chunk that readers ignore. */
void ring_free_chunk(CaptureRef chunk);
/* Each chunk of records has the next of these numbers. */
uint64_t ring_next_sequence(void);

typedef struct FullChunk {
    CaptureRef chunk;
    CaptureHistoryKind kind;
    uint32_t used;
    uint32_t weight; /* This many bytes count towards the limit. */
    uint32_t first_frame;
    uint64_t sequence;
} FullChunk;

/* Keeps a full chunk, and drops others if there is no room. Returns whether chunks are waiting to
 * be summarized. */
bool ring_add_locked(FullChunk full);
/* Returns the next of those, which is then the caller's, or 0. */
CaptureRef ring_take_unsummarized(void);

/* Tells the ring that a frame has ended, so that it can keep the slowest. */
void ring_note_frame(CaptureMoment end);

/* While the ring is locked, no chunk that it has is used again. */
void ring_lock(void);
void ring_unlock(void);
/* Returns the newest full chunk of the kind that was opened before `sequence`, or NULL. */
const CaptureChunk *ring_chunk_before_locked(CaptureHistoryKind kind, uint64_t sequence);

#endif
