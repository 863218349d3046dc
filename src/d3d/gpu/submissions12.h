/* What gpunames adds to one ExecuteCommandLists, and how src/progress reads the results.
 *
 * Two command lists of ours go around the program's. They mark the begin and the end, and the
 * second copies all timestamps to mapped memory, so a list may run again before they are read. Each
 * submission has its own fence, since threads that share a queue signal in no known order. */
#ifndef GPUNAMES_D3D_GPU_SUBMISSIONS12_H
#define GPUNAMES_D3D_GPU_SUBMISSIONS12_H

#include "d3d/gpu/marks12.h"
#include "d3d/gpu/queues.h"

typedef struct Queue12 {
    GpuQueue base;
    D3D12_COMMAND_LIST_TYPE type;
    MarkPool *pool;  /* It is NULL if the queue's work gets no marks. */
    uint8_t untimed; /* of all its submissions */
    uint32_t submission_count;
} Queue12;

/* One of the program's lists in a submission. */
typedef struct ListRun {
    Marks *marks;
    uint32_t first_label;
    uint32_t number;     /* It is the marks' `runs`, until they are submitted again. */
    bool is_overwritten; /* The list runs again later in the submission. */
    bool overlaps;       /* An earlier run had not finished, so the breadcrumbs may be its. */
} ListRun;

typedef struct Submission12 {
    GpuSubmission base;
    ID3D12Fence *fence;
    uint64_t fence_value;
    ID3D12CommandAllocator *allocator;
    ID3D12GraphicsCommandList *lists[2];
    bool has_lists; /* They are recorded, and are to be executed. */
    ID3D12Resource *results;
    uint64_t *timestamps; /* the begin, the end, and one for each label */
    size_t capacity;
    Marks *own_marks;
    LIST_OF(ListRun) runs;
} Submission12;

extern const ProgressBackend backend_12;

/* Readies a submission for the lists, of which any may be NULL. Returns NULL if it cannot. Any
 * thread may call it, with no lock held. */
Submission12 *submission12_prepare(Queue12 *queue, Tracked *const *lists, UINT count);
/* For queue_state_free(). */
void submission12_free(Submission *base);

#endif
