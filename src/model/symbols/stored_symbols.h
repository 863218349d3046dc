/* The resolved frames that a capture file holds, read and written. */
#ifndef GPUNAMES_MODEL_SYMBOLS_STORED_SYMBOLS_H
#define GPUNAMES_MODEL_SYMBOLS_STORED_SYMBOLS_H

#include "capture/reader.h"
#include "model/symbols/symbol.h"

/* Zero is empty. */
typedef struct StoredSymbols {
    LIST_OF(const char *) texts;
    LIST_OF(struct StoredFrame) frames;
    IdMap text_index, frame_index;
    Arena arena;
} StoredSymbols;

/* Equal for equal frames, and distinct for the frames that a process can have. */
static inline uint64_t frame_key(CaptureFrame frame) {
    return frame.address ^ (uint64_t)frame.module << 48;
}

/* These take a record's content, and return false if it makes no sense. */
bool stored_symbols_load_text(StoredSymbols *stored, Bytes content);
bool stored_symbols_load_frame(StoredSymbols *stored, Bytes content);
void stored_symbols_free(StoredSymbols *stored);

/* False if the frame is not stored. The result lasts until they are freed. */
bool stored_symbols_find(StoredSymbols *stored, CaptureFrame frame, const char *module,
                         FrameSymbols *found);

/* Appends the records that store a frame, unless as much is stored already; then it is false.
 * The texts among them count as stored from then on, and must last until they are freed. */
bool stored_symbols_write(StoredSymbols *stored, CaptureFrame frame, FrameSymbols symbols,
                          Text *records);

#endif
