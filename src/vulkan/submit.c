/* Submissions are recorded before the driver sees them, since it may never come back. */
#include "vulkan/batch.h"
#include "vulkan/command_buffers.h"
#include "vulkan/gpu/launch.h"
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

static VkResult submit(VkQueue handle, SubmitCall call) {
    Queue *queue = queue_find(handle);
    Launch launch;
    bool is_followed = queue && launch_begin(&launch, queue, &call);
    for (uint32_t i = 0; queue && i < call.count; i++) {
        VkCommandBuffer unbalanced = record_batch(
            queue, batch_at(call.batches, i), i + 1 == call.count ? call.fence : VK_NULL_HANDLE);
        if (is_followed)
            launch_add_batch(&launch, i);
        if (unbalanced && !(atomic_get32(&capture_header->faults) & CAPTURE_FAULT_OUT_OF_MEMORY))
            rule_broken(queue->device->instance,
                        "VUID-vkCmdEndDebugUtilsLabelEXT-commandBuffer-01912",
                        (Subject){VK_OBJECT_TYPE_COMMAND_BUFFER, pointer_bits(unbalanced)},
                        "vkCmdEndDebugUtilsLabelEXT: a submitted command buffer ends a region that "
                        "is not open on its queue");
    }
    return is_followed ? launch_finish(&launch) : submit_call_make(&call, handle);
}

VkResult on_vkQueueSubmit(Device *owner, PFN_vkQueueSubmit next, VkQueue queue,
                          uint32_t submitCount, const VkSubmitInfo *pSubmits, VkFence fence) {
    return submit(queue, (SubmitCall){next, NULL, {pSubmits}, submitCount, fence});
}

VkResult on_vkQueueSubmit2(Device *owner, PFN_vkQueueSubmit2 next, VkQueue queue,
                           uint32_t submitCount, const VkSubmitInfo2 *pSubmits, VkFence fence) {
    return submit(queue, (SubmitCall){NULL, next, {NULL, pSubmits}, submitCount, fence});
}
