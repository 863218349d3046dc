/* Making a submit call with our command buffers and fence in it. */
#ifndef GPUNAMES_VULKAN_GPU_LAUNCH_H
#define GPUNAMES_VULKAN_GPU_LAUNCH_H

#include "vulkan/gpu/flights.h"

typedef struct Launch {
    Runway *runway;
    SubmitCall call; /* with our copy of the batches */
    void *batches;
    Flight *first, *last;
    void **arrays; /* to free: two for each batch */
    ChainCopy chain;
} Launch;

/* False if the queue is not followed; the call is then to be made as it is. */
bool launch_begin(Launch *launch, Queue *queue, const SubmitCall *call);
/* For each batch in turn, just after it has been recorded. */
void launch_add_batch(Launch *launch, uint32_t index);
/* Makes the call. */
VkResult launch_finish(Launch *launch);

#endif
