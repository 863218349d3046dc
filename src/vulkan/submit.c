/* Submissions are recorded before the driver sees them, since it may never come back. */
#include "vulkan/batch.h"
#include "vulkan/command_buffers.h"
#include "vulkan/debug_utils/reports.h"
#include "vulkan/gpu/submit_call.h"
#include "vulkan/queues.h"

static void add_semaphores(Queue *queue, Batch batch, CaptureBlockKind kind) {
    SemaphoreUse use;
    for (uint32_t i = 0; batch_semaphore(batch, kind == CAPTURE_BLOCK_WAIT, i, &use); i++) {
        const TrackedObject *semaphore =
            owned_object(&queue->device->owner, TYPE_VkSemaphore, HANDLE_BITS(use.semaphore));
        submission_add_sync(&queue->tracked, kind, (CaptureSync){object_id(semaphore), use.value});
    }
}

/* Returns a command buffer that ends a region which is not open, or NULL. */
static VkCommandBuffer add_batch(Queue *queue, Batch batch, VkFence fence) {
    VkCommandBuffer unbalanced = NULL;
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
    return unbalanced;
}

static void report_unbalanced(const Queue *queue, const Text *handles) {
    if (atomic_get32(&capture_header->faults) & CAPTURE_FAULT_OUT_OF_MEMORY)
        return;
    for (size_t at = 0; at < handles->length; at += sizeof(uint64_t))
        rule_broken(queue->device->instance, "VUID-vkCmdEndDebugUtilsLabelEXT-commandBuffer-01912",
                    (Subject){VK_OBJECT_TYPE_COMMAND_BUFFER,
                              *(const uint64_t *)(const void *)(handles->bytes + at)},
                    "vkCmdEndDebugUtilsLabelEXT: a submitted command buffer ends a region that "
                    "is not open on its queue");
}

static VkResult submit(VkQueue handle, SubmitCall call) {
    Queue *queue = queue_find(handle);
    Launch launch;
    Text unbalanced = {0};
    bool is_followed = queue && launch_begin(&launch, queue, &call);
    for (uint32_t i = 0; queue && i < call.count; i++) {
        submission_begin(&queue->tracked);
        uint64_t faulty = pointer_bits(add_batch(
            queue, batch_at(call.batches, i), i + 1 == call.count ? call.fence : VK_NULL_HANDLE));
        if (is_followed)
            launch_add_batch(&launch, i);
        submission_end(&queue->tracked);
        if (faulty)
            text_append(&unbalanced, &faulty, sizeof faulty);
    }
    if (is_followed)
        launch_end_batches(&launch);
    /* Only now, with no lock held, may the program's callback run. */
    if (unbalanced.bytes) {
        report_unbalanced(queue, &unbalanced);
        text_free(&unbalanced);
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
