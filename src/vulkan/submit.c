/* The hooks of vkQueueSubmit and vkQueueSubmit2. A submission is recorded before the driver sees
 * it, because after a hang or a crash the driver's call may never return. */
#include "vulkan/batch.h"
#include "vulkan/command_buffers.h"
#include "vulkan/debug_utils/reports.h"
#include "vulkan/frames/boundaries.h"
#include "vulkan/frames/host_waits.h"
#include "vulkan/gpu/submit_call.h"
#include "vulkan/queues.h"

static void add_semaphores(Queue *queue, Batch batch, CaptureBlockKind kind) {
    SemaphoreUse use;
    for (uint32_t i = 0; batch_semaphore(batch, kind == CAPTURE_BLOCK_WAIT, i, &use); i++) {
        const TrackedObject *semaphore =
            owned_object(&queue->device->owner, TYPE_VkSemaphore, HANDLE_BITS(use.semaphore));
        submission_add_sync(&queue->tracked, kind,
                            (CaptureSync){.id = object_id(semaphore), .value = use.value});
    }
}

/* Adds the batch to the submit record. Returns a command buffer of it that ends a label region
 * which is not open, or NULL if there is none. */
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
        submission_add_sync(
            &queue->tracked, CAPTURE_BLOCK_SIGNAL,
            (CaptureSync){.id = object_id(owned_object(&queue->device->owner, TYPE_VkFence,
                                                       HANDLE_BITS(fence)))});
    return unbalanced;
}

static void report_unbalanced(const Queue *queue, const CommandBufferHandles *handles) {
    if (atomic_get32(&capture_header->faults) & CAPTURE_FAULT_OUT_OF_MEMORY)
        return;
    for (size_t i = 0; i < handles->count; i++)
        rule_broken(queue->device->instance, "VUID-vkCmdEndDebugUtilsLabelEXT-commandBuffer-01912",
                    (Subject){.type = VK_OBJECT_TYPE_COMMAND_BUFFER,
                              .handle = pointer_bits(handles->items[i])},
                    "vkCmdEndDebugUtilsLabelEXT: a submitted command buffer ends a region that "
                    "is not open on its queue");
}

static VkResult submit(VkQueue handle, SubmitCall call) {
    Queue *queue = queue_find(handle);
    FollowedSubmit followed;
    CommandBufferHandles unbalanced = {0};
    bool is_followed = queue && followed_submit_begin(&followed, queue, &call);
    for (uint32_t i = 0; queue && i < call.count; i++) {
        submission_begin(&queue->tracked);
        VkCommandBuffer faulty = add_batch(queue, batch_at(call.batches, i),
                                           i + 1 == call.count ? call.fence : VK_NULL_HANDLE);
        if (is_followed)
            followed_submit_add_batch(&followed, i);
        submission_end(&queue->tracked);
        if (faulty)
            LIST_APPEND(unbalanced, faulty);
    }
    if (is_followed)
        followed_submit_end_batches(&followed);
    /* Only now, with no lock held, may the program's callback run. */
    if (unbalanced.items) {
        report_unbalanced(queue, &unbalanced);
        LIST_FREE(unbalanced);
    }
    return is_followed ? followed_submit_finish(&followed) : submit_call_make(&call, handle);
}

static OS_NOINLINE VkResult submit_with_boundaries(const Device *device, VkQueue queue,
                                                   SubmitCall call) {
    BoundaryCall boundaries = {
        .batches = call.submit ? (const void *)call.batches.info : call.batches.info2,
        .count = call.count,
        .batch_size = call.submit ? sizeof(VkSubmitInfo) : sizeof(VkSubmitInfo2)};
    const void *below = boundaries_strip(&boundaries, device);
    call.batches = call.submit ? (Batch){.info = below} : (Batch){.info2 = below};
    VkResult result = submit(queue, call);
    boundaries_finish(&boundaries, device, pointer_bits(queue));
    return result;
}

static inline VkResult submit_on(const Device *device, VkQueue queue, SubmitCall call) {
    if (!call.count)
        host_waits_expect_signal(device, TYPE_VkFence, HANDLE_BITS(call.fence), 0);
    return device->has_frame_boundaries ? submit_with_boundaries(device, queue, call)
                                        : submit(queue, call);
}

VkResult on_vkQueueSubmit(Device *owner, PFN_vkQueueSubmit next, VkQueue queue,
                          uint32_t submitCount, const VkSubmitInfo *pSubmits, VkFence fence) {
    return submit_on(
        owner, queue,
        (SubmitCall){
            .submit = next, .batches = {.info = pSubmits}, .count = submitCount, .fence = fence});
}

VkResult on_vkQueueSubmit2(Device *owner, PFN_vkQueueSubmit2 next, VkQueue queue,
                           uint32_t submitCount, const VkSubmitInfo2 *pSubmits, VkFence fence) {
    return submit_on(
        owner, queue,
        (SubmitCall){
            .submit2 = next, .batches = {.info2 = pSubmits}, .count = submitCount, .fence = fence});
}
