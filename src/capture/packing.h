/* Packed chunks. A thread's next destroy, rename or present record is nearly the same as its last,
 * and most of the cost of recording is the page faults of a growing file. So such a chunk stores
 * only the 32-bit words in which a record differs from the one before it.
 *
 * An entry starts with a mask. Bit N says that word N of the record has changed, and the changed
 * words follow in order. A record of more than 32 words then has a second mask, with its words. A
 * first mask of 0 is followed by a plain record. Each chunk starts from a record of zeros.
 *
 * Nothing here has state of its own, so any thread may call it. */
#ifndef GPUNAMES_CAPTURE_PACKING_H
#define GPUNAMES_CAPTURE_PACKING_H

#include "base/bytes.h"
#include "capture/format.h"

enum {
    PACKING_WORDS = 64,
    PACKING_LARGEST_RECORD = 256,
    /* Writing an entry touches at most this much more than the size of its record. */
    PACKING_OVERHEAD = 3 * sizeof(uint32_t),
};

typedef union PackingRecord {
    uint32_t words[PACKING_WORDS];
    CaptureRecord header;
    uint64_t pairs[PACKING_WORDS / 2];
} PackingRecord;

/* Writes the entry for `record` to `out`, makes `previous` equal to it, and returns its size. */
uint32_t packing_write(const PackingRecord *record, PackingRecord *previous, uint32_t *out);

/* Takes the next record off the front of a chunk's content, which may be damaged. `previous` is
 * NULL for a plain chunk, and else starts as zeros. `record` includes its header, and lasts until
 * the next call. Returns false at the end, where `rest` is empty unless it made no sense. */
bool packing_read(Bytes *rest, PackingRecord *previous, Bytes *record);

#endif
