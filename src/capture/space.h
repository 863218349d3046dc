/* The capture file that this process writes: its header, and the chunks of fixed size that the rest
 * of it is divided into. The module owns the file and its mappings, and a chunk stays mapped until
 * the process ends. Where the file cannot be made or grown, plain memory takes its place and
 * tracking goes on. */
#ifndef GPUNAMES_CAPTURE_SPACE_H
#define GPUNAMES_CAPTURE_SPACE_H

#include "capture/format.h"

#include <stdbool.h>

enum {
    CAPTURE_MAX_CHUNKS = 1 << 19, /* 16 GiB */
    CAPTURE_REFS_PER_CHUNK = CAPTURE_CHUNK_SIZE / CAPTURE_REF_UNIT,
};

/* This is never NULL. While there is no file, it points to a header in plain memory. */
extern CaptureHeader *capture_header;
extern char *capture_chunk_addresses[CAPTURE_MAX_CHUNKS];

/* Creates the file. Call it once, before anything else. An empty `folder` means a new one in the
 * working folder. */
void capture_open(const char *folder, CaptureApi api);
/* For the child of a fork: closes the parent's file, so that capture_open() can start anew. */
void capture_forget(void);

/* Any thread may call the rest. */

/* Takes `span` consecutive zeroed chunks, and sets the kind and span in the first. Returns their
 * CaptureRef, which is their place in the file, or 0 if there is no room. */
CaptureRef capture_take_chunks(CaptureChunkKind kind, uint32_t span);

/* Stores a reading of both clocks in the header. A reader works out the rate of ticks from the
 * first and the latest reading, so each call makes its times more exact. */
void capture_note_time(void);
void capture_note_exit(void);
/* Records in the header that the capture lacks something, and returns true the first time that it
 * is told of this fault. It warns of lack of memory and of what was cut. Of a fault that is about a
 * graphics API, the caller warns. */
bool capture_note_fault(enum CaptureFault fault);

/* Returns the address at which a place in the file is mapped. */
static inline void *capture_at(CaptureRef ref) {
    return capture_chunk_addresses[ref / CAPTURE_REFS_PER_CHUNK] +
           (size_t)(ref % CAPTURE_REFS_PER_CHUNK) * CAPTURE_REF_UNIT;
}

/* Returns a chunk that will be written with capture_write(), and so is not prefaulted; or 0. */
CaptureRef capture_take_archive_chunk(void);
/* These go through the file and touch no mapped page. Where they return false, as when the program
 * has closed our descriptor, the caller must use capture_at(). */
bool capture_write(CaptureRef chunk, size_t offset, const void *bytes, size_t size);
bool capture_read_back(CaptureRef chunk, void *bytes, size_t size);

#endif
