#include "vulkan/gpu/submit_call.h"
#include "progress/in_flight.h"
#include "vulkan/debug_utils/own_calls.h"
#include "vulkan/gpu/added_commands.h"

#include <stdlib.h>

/* Takes a submission for each batch, or on failure none at all. */
static bool take_submissions(FollowedSubmit *submit) {
    for (uint32_t i = 0; i < submit->call.count; i++) {
        Submission *submission = (Submission *)gpu_submission_take(submit->queue);
        if (!submission) {
            for (Submission *next; submit->first; submit->first = next) {
                next = submit->first->next;
                submission_recycle(submit->first);
            }
            return false;
        }
        *(submit->last ? &submit->last->next : &submit->first) = submission;
        submit->last = submission;
    }
    submit->next_to_add = submit->first;
    return true;
}

bool followed_submit_begin(FollowedSubmit *submit, Queue *queue, const SubmitCall *call) {
    GpuDevice *gpu = queue->device->gpu;
    if (!gpu || !call->count)
        return false;
    size_t size = call->count * (call->submit ? sizeof(VkSubmitInfo) : sizeof(VkSubmitInfo2));
    OsSignalMask signals;
    os_defer_signals(&signals);
    TrackerThread *thread = own_calls_begin();
    *submit = (FollowedSubmit){.signals = signals,
                               .queue = gpu_queue_of(gpu, queue),
                               .tracked = &queue->tracked,
                               .call = *call,
                               .batches = malloc(size),
                               .arrays = calloc(2 * (size_t)call->count, sizeof(void *))};
    bool is_equipped =
        submit->queue && submit->batches && submit->arrays && take_submissions(submit);
    own_calls_end(thread);
    if (!is_equipped) {
        if (submit->queue)
            in_flight_note_gap(&submit->queue->base);
        free(submit->batches);
        free(submit->arrays);
        capture_note_fault(CAPTURE_FAULT_OUT_OF_MEMORY);
        os_resume_signals(&signals);
        return false;
    }
    memcpy(submit->batches, call->submit ? (const void *)call->batches.info : call->batches.info2,
           size);
    submit->call.batches =
        call->submit ? (Batch){.info = submit->batches} : (Batch){.info2 = submit->batches};
    in_flight_begin(&submit->queue->base);
    return true;
}

static bool is_protected(Batch batch) {
    const VkProtectedSubmitInfo *info =
        batch.info ? chain_find(batch.info->pNext, VK_STRUCTURE_TYPE_PROTECTED_SUBMIT_INFO) : NULL;
    return batch.info ? info && info->protectedSubmit
                      : batch.info2->flags & VK_SUBMIT_PROTECTED_BIT;
}

/* These two make `order` the command buffers of a batch, and return false if memory runs out.
 * Either way, `order` is freed when the call ends. */
static bool put_in_info(FollowedSubmit *submit, uint32_t index, VkCommandBuffer *order,
                        uint32_t count) {
    VkSubmitInfo *info = (VkSubmitInfo *)submit->batches + index;
    submit->arrays[2 * index] = order;
    const void *group = chain_find(info->pNext, VK_STRUCTURE_TYPE_DEVICE_GROUP_SUBMIT_INFO);
    if (group) {
        /* The structure needs a device mask for each command buffer. Every mask is 1, because
         * nothing is added on a device with several physical devices. */
        VkDeviceGroupSubmitInfo *ours = chain_make_writable(&submit->chain, &info->pNext, group);
        uint32_t *masks = submit->arrays[2 * index + 1] = malloc(count * sizeof *masks);
        if (!ours || !masks)
            return false;
        for (uint32_t i = 0; i < count; i++)
            masks[i] = 1;
        ours->commandBufferCount = count;
        ours->pCommandBufferDeviceMasks = masks;
    }
    info->commandBufferCount = count;
    info->pCommandBuffers = order;
    return true;
}

static bool put_in_info2(FollowedSubmit *submit, uint32_t index, VkCommandBuffer *order,
                         uint32_t count) {
    VkSubmitInfo2 *info = (VkSubmitInfo2 *)submit->batches + index;
    submit->arrays[2 * index] = order;
    VkCommandBufferSubmitInfo *items = submit->arrays[2 * index + 1] =
        malloc(count * sizeof *items);
    if (!items)
        return false;
    for (uint32_t i = 0, theirs = 0; i < count; i++) {
        bool is_theirs = theirs < info->commandBufferInfoCount &&
                         info->pCommandBufferInfos[theirs].commandBuffer == order[i];
        items[i] =
            is_theirs
                ? info->pCommandBufferInfos[theirs++]
                : (VkCommandBufferSubmitInfo){.sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_SUBMIT_INFO,
                                              .commandBuffer = order[i]};
    }
    info->commandBufferInfoCount = count;
    info->pCommandBufferInfos = items;
    return true;
}

static VkResult submit_own(const GpuQueue *queue, const VkCommandBuffer *commands, VkFence fence) {
    VkSubmitInfo info = {.sType = VK_STRUCTURE_TYPE_SUBMIT_INFO,
                         .commandBufferCount = 1,
                         .pCommandBuffers = commands};
    return queue->gpu->device->next.vkQueueSubmit(queue->handle, commands ? 1 : 0, &info, fence);
}

static void add_commands(FollowedSubmit *submit, uint32_t index, GpuSubmission *submission) {
    Batch batch = batch_at(submit->call.batches, index);
    CommandBufferHandles order = {0};
    if (!added_commands_record(submit->queue, submission, batch, &order)) {
        LIST_FREE(order);
        return;
    }
    VkCommandBuffer *handles = order.items;
    bool starts_with_ours = handles[0] != batch_commands(batch, 0);
    if ((batch.info ? put_in_info : put_in_info2)(submit, index, handles, (uint32_t)order.count))
        return;
    /* The batch goes down unchanged, but it still writes its queries, so they must be reset. */
    if (starts_with_ours)
        submit_own(submit->queue, handles, VK_NULL_HANDLE);
    submission->base.untimed = CAPTURE_UNTIMED_NO_RESULT;
    submission->base.has_breadcrumbs = false;
}

void followed_submit_add_batch(FollowedSubmit *submit, uint32_t index) {
    GpuQueue *queue = submit->queue;
    GpuSubmission *submission = (GpuSubmission *)submit->next_to_add;
    submit->next_to_add = submission->base.next;
    Batch batch = batch_at(submit->call.batches, index);
    in_flight_copy_record(&submission->base, submit->tracked);
    SemaphoreUse wait;
    for (uint32_t i = 0; batch_semaphore(batch, true, i, &wait); i++)
        LIST_APPEND(submission->waits, wait);
    submission->base.untimed = !batch_command_count(batch) ? CAPTURE_UNTIMED_EMPTY
                               : is_protected(batch)       ? CAPTURE_UNTIMED_PROTECTED
                                                           : TIMED;
    added_commands_plan(queue, submission, batch);
}

void followed_submit_end_batches(FollowedSubmit *submit) {
    in_flight_append(submit->first, submit->last);
}

static void make_ready(FollowedSubmit *submit) {
    TrackerThread *thread = own_calls_begin();
    uint32_t index = 0;
    for (Submission *each = submit->first; each; each = in_flight_next_of_call(each))
        add_commands(submit, index++, (GpuSubmission *)each);
    own_calls_end(thread);
    in_flight_make_ready(submit->first);
}

VkResult followed_submit_finish(FollowedSubmit *submit) {
    GpuQueue *queue = submit->queue;
    VkFence theirs = submit->call.fence;
    VkFence our_fence = ((GpuSubmission *)submit->last)->fence;
    make_ready(submit);
    os_resume_signals(&submit->signals);
    submit->call.fence = theirs ? theirs : our_fence;
    VkResult result = submit_call_make(&submit->call, queue->handle);
    VkResult ours = result;
    if (result == VK_SUCCESS)
        in_flight_note_accepted(submit->last);
    /* The program may reset or destroy its fence at any time, so the layer cannot poll that one. A
     * second, empty submit call signals the layer's own. */
    if (theirs && result == VK_SUCCESS) {
        TrackerThread *thread = own_calls_begin();
        ours = submit_own(queue, NULL, our_fence);
        own_calls_end(thread);
    }
    in_flight_end(submit->last, ours == VK_SUCCESS || ours == VK_ERROR_DEVICE_LOST ? SUBMIT_FENCED
                                : result == VK_SUCCESS                             ? SUBMIT_UNFENCED
                                                       : SUBMIT_REFUSED);
    os_defer_signals(&submit->signals);
    for (size_t i = 0; i < 2 * (size_t)submit->call.count; i++)
        free(submit->arrays[i]);
    free(submit->arrays);
    free(submit->batches);
    chain_copy_free(&submit->chain);
    os_resume_signals(&submit->signals);
    return result;
}
