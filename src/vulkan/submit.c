/* Submissions are recorded before the driver sees them, since it may never come back. */
#include "vulkan/batch.h"
#include "vulkan/command_buffers.h"
#include "vulkan/queues.h"
#include "vulkan/reports.h"

static void add_semaphores(Queue *queue, Batch batch, CaptureBlockKind kind) {
    SemaphoreUse use;
    for (uint32_t i = 0; batch_semaphore(batch, kind == CAPTURE_BLOCK_WAIT, i, &use); i++) {
        const Object *semaphore =
            owned_object(&queue->device->owner, TYPE_VkSemaphore, HANDLE_BITS(use.semaphore));
        submission_add_sync(&queue->tracked, kind, (CaptureSync){object_id(semaphore), use.value});
    }
}

/* Returns a command buffer that ends a region which is not open, or NULL. */
static VkCommandBuffer record_batch(Queue *queue, Batch batch, VkFence fence) {
    VkCommandBuffer unbalanced = NULL;
    submission_begin(&queue->tracked);
    add_semaphores(queue, batch, CAPTURE_BLOCK_WAIT);
    for (uint32_t i = 0; i < batch_command_count(batch); i++) {
        const CommandBuffer *commands = command_buffer_find(batch_commands(batch, i));
        if (commands && !submission_add_commands(&queue->tracked, commands->id, &commands->labels))
            unbalanced = commands->handle;
    }
    add_semaphores(queue, batch, CAPTURE_BLOCK_SIGNAL);
    if (fence)
        submission_add_sync(&queue->tracked, CAPTURE_BLOCK_SIGNAL,
                            (CaptureSync){object_id(owned_object(
                                &queue->device->owner, TYPE_VkFence, HANDLE_BITS(fence)))});
    submission_end(&queue->tracked);
    return unbalanced;
}

static void record_batches(Queue *queue, Batch batches, uint32_t count, VkFence fence) {
    for (uint32_t i = 0; queue && i < count; i++) {
        VkCommandBuffer unbalanced =
            record_batch(queue, batch_at(batches, i), i + 1 == count ? fence : VK_NULL_HANDLE);
        if (unbalanced && !(atomic_get32(&capture_header->faults) & CAPTURE_FAULT_OUT_OF_MEMORY))
            rule_broken(queue->device->instance,
                        "VUID-vkCmdEndDebugUtilsLabelEXT-commandBuffer-01912",
                        (Subject){VK_OBJECT_TYPE_COMMAND_BUFFER, pointer_bits(unbalanced)},
                        "vkCmdEndDebugUtilsLabelEXT: a submitted command buffer ends a region that "
                        "is not open on its queue");
    }
}

VkResult on_vkQueueSubmit(Device *owner, PFN_vkQueueSubmit next, VkQueue queue,
                          uint32_t submitCount, const VkSubmitInfo *pSubmits, VkFence fence) {
    record_batches(queue_find(queue), (Batch){pSubmits}, submitCount, fence);
    return next(queue, submitCount, pSubmits, fence);
}

VkResult on_vkQueueSubmit2(Device *owner, PFN_vkQueueSubmit2 next, VkQueue queue,
                           uint32_t submitCount, const VkSubmitInfo2 *pSubmits, VkFence fence) {
    record_batches(queue_find(queue), (Batch){NULL, pSubmits}, submitCount, fence);
    return next(queue, submitCount, pSubmits, fence);
}
