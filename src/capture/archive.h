/* Chunks that are written whole, by a system call. The first store to a page of a mapping takes a
 * page fault, which costs about ten times as much as having the kernel copy that page. So a stream
 * fills one mapped chunk again and again, and each time a copy of it goes to an archive chunk.
 *
 * A chunk belongs to whoever took it. Any thread may call these. */
#ifndef GPUNAMES_CAPTURE_ARCHIVE_H
#define GPUNAMES_CAPTURE_ARCHIVE_H

#include "capture/space.h"

/* Replaces the chunk with `source`, a header and its `used` bytes. A reader, also after a kill,
 * finds the old chunk, or none, or the whole of the new one. */
void archive_store(CaptureRef chunk, const CaptureChunk *source);

/* Copies the chunk to `copy`, which has room for CAPTURE_CHUNK_SIZE bytes. */
void archive_load(CaptureRef chunk, CaptureChunk *copy);

void archive_set_generation(CaptureRef chunk, uint32_t generation);

/* Readers ignore the chunk from now on. */
void archive_hide(CaptureRef chunk);

#endif
