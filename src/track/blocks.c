#include "track/blocks.h"

bool blocks_grow(Text *blocks, size_t size) {
    if (text_reserve(blocks, size))
        return true;
    /* What is there is whole blocks; with one missing, the later ones would mislead. */
    blocks->capacity = blocks->length;
    capture_note_fault(CAPTURE_FAULT_OUT_OF_MEMORY);
    return false;
}

void blocks_add_all(Text *blocks, const Text *more) {
    if (more->length && blocks_grow(blocks, more->length))
        text_append(blocks, more->bytes, more->length);
}
