#include "capture/archive.h"
#include "os/atomic.h"

#include <string.h>

static OsWrite sequence_write(const uint64_t *sequence) {
    return (OsWrite){
        .offset = offsetof(CaptureChunk, sequence), .bytes = sequence, .size = sizeof *sequence};
}

static void store_sequence(CaptureRef chunk, uint64_t sequence) {
    atomic_set64(&((CaptureChunk *)capture_at(chunk))->sequence, sequence);
    atomic_order();
}

void archive_hide(CaptureRef chunk) {
    const uint64_t none = 0;
    OsWrite write = sequence_write(&none);
    if (!capture_write(chunk, &write, 1))
        store_sequence(chunk, none);
}

/* A kill may end a write after any page, but the sequence lies in the first, and is written last.
 */
void archive_store(CaptureRef chunk, const CaptureChunk *source) {
    CaptureChunk hidden = *source;
    hidden.sequence = 0;
    hidden.generation = source->kind == CAPTURE_CHUNK_SUMMARY ? source->generation : 0;
    OsWrite writes[] = {{.offset = 0, .bytes = &hidden, .size = sizeof hidden},
                        {.offset = sizeof hidden, .bytes = source + 1, .size = source->used},
                        sequence_write(&source->sequence)};
    if (capture_write(chunk, writes, sizeof writes / sizeof *writes))
        return;
    CaptureChunk *mapped = capture_at(chunk);
    store_sequence(chunk, 0);
    *mapped = hidden;
    memcpy(mapped + 1, source + 1, source->used);
    store_sequence(chunk, source->sequence);
}

void archive_load(CaptureRef chunk, CaptureChunk *copy) {
    if (!capture_read_back(chunk, copy, CAPTURE_CHUNK_SIZE))
        memcpy(copy, capture_at(chunk), CAPTURE_CHUNK_SIZE);
}

void archive_set_generation(CaptureRef chunk, uint32_t generation) {
    OsWrite write = {.offset = offsetof(CaptureChunk, generation),
                     .bytes = &generation,
                     .size = sizeof generation};
    if (!capture_write(chunk, &write, 1))
        atomic_set32(&((CaptureChunk *)capture_at(chunk))->generation, generation);
}
