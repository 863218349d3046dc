/* The submissions of a Direct3D 11 immediate context, and how their results are read.
 *
 * Each label and each executed command list is one submission. It ends at its own timestamp, and
 * begins at the one before, so together they cover all of the context's work. A *batch* is the
 * submissions up to a present, a flush or a wait. It has one disjoint query and one fence value.
 *
 * Only the program's threads may use the context. So they read the queries into the submissions,
 * and the watchdog looks only at those and at the fence. */
#ifndef GPUNAMES_D3D_GPU_BATCHES11_H
#define GPUNAMES_D3D_GPU_BATCHES11_H

#include "d3d/gpu/queries11.h"
#include "d3d/gpu/queues.h"

typedef struct Submission11 {
    GpuSubmission base;
    ID3D11Fence *fence; /* It is the context's, and may be NULL. */
    uint64_t fence_value;
    ID3D11Query *query;
    ListQueries *list;
    uint32_t run; /* It is the list's `runs`, until that is executed again. */
    /* The results, in nanoseconds. A label's is below CAPTURE_UNTIMED_END if it has none. */
    uint64_t begin, end;
    LIST_OF(uint64_t) labels;
    uint32_t is_read; /* of the last of a batch: all of the batch have their results */
} Submission11;

typedef struct Batch11 {
    ID3D11Query *disjoint, *start; /* Both are NULL if the batch is not timed. */
    Submission11 *unread, *last;
    uint32_t count;
    uint64_t frequency; /* It is 0 until the disjoint query has been read. */
    uint8_t untimed;
    uint64_t latest; /* The latest timestamp that has been read. */
} Batch11;

extern const ProgressBackend backend_11;

/* Reads what is ready of a batch that has been closed, without waiting or flushing. Returns true
 * when all is read; the batch's submissions are then the watchdog's. */
bool batch11_read(Batch11 *batch, GpuDevice *gpu, ID3D11DeviceContext *context);
/* For queue_state_free(). */
void submission11_free(Submission *base);

#endif
