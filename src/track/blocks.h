/* Laying out a record's blocks in memory, before the record is written. */
#ifndef GPUNAMES_TRACK_BLOCKS_H
#define GPUNAMES_TRACK_BLOCKS_H

#include "capture/history.h"

bool blocks_grow(Text *blocks, size_t size);

/* Appends a block and returns it, or NULL when memory has run out, which the capture then says.
 * Foreign text over the limit is cut. */
static inline CaptureBlock *blocks_add(Text *blocks, unsigned kind, uint32_t aux,
                                       const void *content, size_t length) {
    if (length > CAPTURE_MAX_TEXT) {
        length = CAPTURE_MAX_TEXT;
        kind |= CAPTURE_BLOCK_CUT;
        capture_note_fault(CAPTURE_FAULT_TEXT_CUT);
    }
    size_t size = capture_block_size(length);
    if (size >= blocks->capacity - blocks->length && !blocks_grow(blocks, size))
        return NULL;
    void *block = blocks->bytes + blocks->length;
    history_put_block(block, capture_block(kind, length, aux), content);
    blocks->length += size;
    return block;
}

/* Appends blocks that are laid out already. */
void blocks_add_all(Text *blocks, const Text *more);

#endif
