/* One batch of either submit command, read the same way. */
#ifndef GPUNAMES_VULKAN_BATCH_H
#define GPUNAMES_VULKAN_BATCH_H

#include "vulkan/chain.h"

/* One of them is set. */
typedef struct Batch {
    const VkSubmitInfo *first;
    const VkSubmitInfo2 *second;
} Batch;

typedef struct SemaphoreUse {
    VkSemaphore semaphore;
    uint64_t value;
} SemaphoreUse;

static inline Batch batch_at(Batch batches, uint32_t index) {
    return batches.first ? (Batch){batches.first + index} : (Batch){NULL, batches.second + index};
}

static inline uint32_t batch_command_count(Batch batch) {
    return batch.first ? batch.first->commandBufferCount : batch.second->commandBufferInfoCount;
}

static inline VkCommandBuffer batch_commands(Batch batch, uint32_t index) {
    return batch.first ? batch.first->pCommandBuffers[index]
                       : batch.second->pCommandBufferInfos[index].commandBuffer;
}

/* The wait or signal at the index; false past the last. */
bool batch_semaphore(Batch batch, bool is_wait, uint32_t index, SemaphoreUse *use);

/* A call of either command. */
typedef struct SubmitCall {
    PFN_vkQueueSubmit first;
    PFN_vkQueueSubmit2 second;
    Batch batches;
    uint32_t count;
    VkFence fence;
} SubmitCall;

static inline VkResult submit_call_make(const SubmitCall *call, VkQueue queue) {
    return call->first ? call->first(queue, call->count, call->batches.first, call->fence)
                       : call->second(queue, call->count, call->batches.second, call->fence);
}

#endif
