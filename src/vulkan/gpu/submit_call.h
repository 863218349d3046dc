/* Makes the program's vkQueueSubmit or vkQueueSubmit2 call with the layer's command buffers and
 * fence added, and puts its batches in flight (see progress/in_flight.h).
 *
 * A FollowedSubmit lives on the stack of the submitting thread, which calls these functions in
 * order. Threads may submit to one queue at once: no lock is held while the driver is called. */
#ifndef GPUNAMES_VULKAN_GPU_SUBMIT_CALL_H
#define GPUNAMES_VULKAN_GPU_SUBMIT_CALL_H

#include "os/deferred_signals.h"
#include "vulkan/gpu/submissions.h"

typedef struct FollowedSubmit {
    GpuQueue *queue;
    const TrackedQueue *tracked;
    SubmitCall call;          /* the program's call, but pointing at `batches` */
    void *batches;            /* a writable copy of its VkSubmitInfo or VkSubmitInfo2 array */
    Submission *first, *last; /* a list with a submission for each batch */
    Submission *next_to_add;
    void **arrays; /* up to two for each batch, which the copy points at and which must be freed */
    ChainCopy chain;
    OsSignalMask signals; /* Signals are deferred while the layer allocates, but not in the call. */
} FollowedSubmit;

/* Returns false if the queue is not followed, and the caller then makes the call unchanged.
 * Otherwise other threads' submissions to the queue wait until followed_submit_end_batches(), so
 * call no driver and no callback before that. */
bool followed_submit_begin(FollowedSubmit *submit, Queue *queue, const SubmitCall *call);
/* Call it for each batch in turn, just before the batch's submission_end(). */
void followed_submit_add_batch(FollowedSubmit *submit, uint32_t index);
void followed_submit_end_batches(FollowedSubmit *submit);
/* Makes the call, frees what `submit` holds, and returns the driver's result. */
VkResult followed_submit_finish(FollowedSubmit *submit);

#endif
