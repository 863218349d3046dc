#include "capture/archive.h"
#include "os/atomic.h"

#include <string.h>

static void set_sequence(CaptureRef chunk, uint64_t sequence) {
    if (!capture_write(chunk, offsetof(CaptureChunk, sequence), &sequence, sizeof sequence))
        atomic_set64(&((CaptureChunk *)capture_at(chunk))->sequence, sequence);
    atomic_order();
}

void archive_hide(CaptureRef chunk) {
    set_sequence(chunk, 0);
}

/* A kill may end a write after any page, but the sequence lies in the first, and is written last.
 */
void archive_store(CaptureRef chunk, const CaptureChunk *source) {
    CaptureChunk hidden = *source;
    hidden.sequence = 0;
    hidden.generation = source->kind == CAPTURE_CHUNK_SUMMARY ? source->generation : 0;
    if (!capture_write(chunk, 0, &hidden, sizeof hidden)) {
        archive_hide(chunk);
        *(CaptureChunk *)capture_at(chunk) = hidden;
    }
    if (!capture_write(chunk, sizeof hidden, source + 1, source->used))
        memcpy((CaptureChunk *)capture_at(chunk) + 1, source + 1, source->used);
    set_sequence(chunk, source->sequence);
}

void archive_load(CaptureRef chunk, CaptureChunk *copy) {
    if (!capture_read_back(chunk, copy, CAPTURE_CHUNK_SIZE))
        memcpy(copy, capture_at(chunk), CAPTURE_CHUNK_SIZE);
}

void archive_set_generation(CaptureRef chunk, uint32_t generation) {
    if (!capture_write(chunk, offsetof(CaptureChunk, generation), &generation, sizeof generation))
        atomic_set32(&((CaptureChunk *)capture_at(chunk))->generation, generation);
}
