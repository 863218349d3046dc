/* Which memory lies behind the parts of a sparse resource. That is one attribute of the resource,
 * which is read, changed and written again. One thread at a time may do so for each resource. */
#ifndef GPUNAMES_TRACK_MEMORY_SPARSE_H
#define GPUNAMES_TRACK_MEMORY_SPARSE_H

#include "base/list.h"
#include "capture/format_memory.h"
#include "track/objects.h"

typedef LIST_OF(CaptureSparseRange) SparseRanges;

typedef struct SparseEdit {
    TrackedObject *resource;
    CaptureSparse head;
    uint64_t ticks;
    SparseRanges bound;   /* by subresource and position */
    SparseRanges unbound; /* oldest first */
    bool has_failed;
} SparseEdit;

void sparse_begin(SparseEdit *edit, TrackedObject *resource);
/* Replaces what lay at the range's place in the resource. With NULL for `memory` it only unbinds.
 * The range's id and times are filled in here. */
void sparse_bind(SparseEdit *edit, TrackedObject *memory, CaptureSparseRange range);
/* Writes the attribute, and frees the edit. */
void sparse_end(SparseEdit *edit);

#endif
