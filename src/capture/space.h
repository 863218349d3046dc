/* The file that this process writes: its header, and chunks handed out from its mappings.
 * Where the file cannot be made or grown, plain memory takes its place and tracking goes on. */
#ifndef GPUNAMES_CAPTURE_SPACE_H
#define GPUNAMES_CAPTURE_SPACE_H

#include "capture/format.h"

#include <stdbool.h>

enum {
    CAPTURE_MAX_CHUNKS = 1 << 19, /* 16 GiB */
    CAPTURE_REFS_PER_CHUNK = CAPTURE_CHUNK_SIZE / CAPTURE_REF_UNIT,
};

/* Never NULL. */
extern CaptureHeader *capture_header;
extern char *capture_chunk_addresses[CAPTURE_MAX_CHUNKS];

/* Call it once, before anything else. An empty `folder` means a new one in the working folder. */
void capture_open(const char *folder, CaptureApi api);
/* In the child of a fork: lets go of the parent's file, so that capture_open() can start anew. */
void capture_forget(void);

/* The rest is thread-safe. */

/* Returns the ref of a zeroed chunk whose kind and span are set, or 0. */
CaptureRef capture_take_chunks(CaptureChunkKind kind, uint32_t span);

/* Sharpens the rate of ticks, which is only known up to the last of these calls. */
void capture_note_time(void);
void capture_note_exit(void);
/* Records in the header that the capture lacks something, and returns true the first time that it
 * is told of this fault. It warns of lack of memory and of what was cut. Of a fault that is about a
 * graphics API, the caller warns. */
bool capture_note_fault(enum CaptureFault fault);

static inline void *capture_at(CaptureRef ref) {
    return capture_chunk_addresses[ref / CAPTURE_REFS_PER_CHUNK] +
           (size_t)(ref % CAPTURE_REFS_PER_CHUNK) * CAPTURE_REF_UNIT;
}

enum {
    CAPTURE_PREFAULT_BATCH = 32
};

/* For chunks that will soon be written again. The kernel protects a page once it has saved it, and
 * the helper thread takes those faults too. */
void capture_prefault_again(CaptureChunk *const chunks[CAPTURE_PREFAULT_BATCH]);

#endif
