/* Making a submit call with our command buffers and fence in it. Threads may do so on one queue at
 * once: no lock is held while the driver is called. */
#ifndef GPUNAMES_VULKAN_GPU_SUBMIT_CALL_H
#define GPUNAMES_VULKAN_GPU_SUBMIT_CALL_H

#include "os/deferred_signals.h"
#include "vulkan/gpu/submissions.h"

typedef struct Launch {
    Runway *runway;
    SubmitCall call; /* with our copy of the batches */
    void *batches;
    Flight *first, *last; /* one for each batch */
    Flight *next_to_add;
    void **arrays; /* to free: two for each batch */
    ChainCopy chain;
    OsSignalMask signals; /* deferred while we allocate, but not during the call itself */
} Launch;

/* False if the queue is not followed; the call is then to be made as it is. Otherwise other
 * threads' submissions to the queue wait until launch_end_batches(), so call no driver or callback.
 */
bool launch_begin(Launch *launch, Queue *queue, const SubmitCall *call);
/* For each batch in turn, just before its submission_end(). */
void launch_add_batch(Launch *launch, uint32_t index);
void launch_end_batches(Launch *launch);
/* Makes the call. */
VkResult launch_finish(Launch *launch);

#endif
