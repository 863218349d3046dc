/* Reads a VkSubmitInfo and a VkSubmitInfo2 in the same way. The spec calls either a batch. These
 * types only point at the program's structures and have no state, so any thread may use them. */
#ifndef GPUNAMES_VULKAN_BATCH_H
#define GPUNAMES_VULKAN_BATCH_H

#include "vulkan/chain.h"

/* Exactly one of the two is set. It may also point at the first of an array. */
typedef struct Batch {
    const VkSubmitInfo *info;
    const VkSubmitInfo2 *info2;
} Batch;

typedef struct SemaphoreUse {
    VkSemaphore semaphore;
    uint64_t value;
} SemaphoreUse;

static inline Batch batch_at(Batch batches, uint32_t index) {
    return batches.info ? (Batch){.info = batches.info + index}
                        : (Batch){.info2 = batches.info2 + index};
}

static inline uint32_t batch_command_count(Batch batch) {
    return batch.info ? batch.info->commandBufferCount : batch.info2->commandBufferInfoCount;
}

static inline VkCommandBuffer batch_commands(Batch batch, uint32_t index) {
    return batch.info ? batch.info->pCommandBuffers[index]
                      : batch.info2->pCommandBufferInfos[index].commandBuffer;
}

/* Gets the batch's wait or signal with that index. False if the index is past the last. */
bool batch_semaphore(Batch batch, bool is_wait, uint32_t index, SemaphoreUse *use);

/* A call of vkQueueSubmit or vkQueueSubmit2. Exactly one of the two functions is set. */
typedef struct SubmitCall {
    PFN_vkQueueSubmit submit;
    PFN_vkQueueSubmit2 submit2;
    Batch batches;
    uint32_t count;
    VkFence fence;
} SubmitCall;

static inline VkResult submit_call_make(const SubmitCall *call, VkQueue queue) {
    /* NOLINTBEGIN(clang-analyzer-core.CallAndMessage): a call has one of the two */
    return call->submit ? call->submit(queue, call->count, call->batches.info, call->fence)
                        : call->submit2(queue, call->count, call->batches.info2, call->fence);
    /* NOLINTEND(clang-analyzer-core.CallAndMessage) */
}

#endif
