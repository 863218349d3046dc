#include "vulkan/gpu/launch.h"
#include "vulkan/gpu/escort.h"
#include "vulkan/gpu/watcher.h"

#include <stdlib.h>

bool launch_begin(Launch *launch, Queue *queue, const SubmitCall *call) {
    Probes *probes = queue->device->probes;
    if (!probes || !call->count)
        return false;
    if (!queue->runway)
        queue->runway = runway_create(probes, queue);
    size_t size = call->count * (call->first ? sizeof(VkSubmitInfo) : sizeof(VkSubmitInfo2));
    *launch = (Launch){queue->runway, *call, malloc(size),
                       .arrays = calloc(2 * (size_t)call->count, sizeof(void *))};
    if (!launch->runway || !launch->batches || !launch->arrays) {
        if (launch->runway)
            launch->runway->has_gap = true;
        free(launch->batches);
        free(launch->arrays);
        capture_note_fault(CAPTURE_FAULT_OUT_OF_MEMORY);
        return false;
    }
    memcpy(launch->batches, call->first ? (const void *)call->batches.first : call->batches.second,
           size);
    launch->call.batches = call->first ? (Batch){launch->batches} : (Batch){NULL, launch->batches};
    return true;
}

static bool is_protected(Batch batch) {
    const VkProtectedSubmitInfo *info =
        batch.first ? chain_find(batch.first->pNext, VK_STRUCTURE_TYPE_PROTECTED_SUBMIT_INFO)
                    : NULL;
    return batch.first ? info && info->protectedSubmit
                       : batch.second->flags & VK_SUBMIT_PROTECTED_BIT;
}

/* Each of these takes over `order`, and returns whether the batch now has its command buffers. */
static bool put_in_first(Launch *launch, uint32_t index, VkCommandBuffer *order, uint32_t count) {
    VkSubmitInfo *info = (VkSubmitInfo *)launch->batches + index;
    launch->arrays[2 * index] = order;
    const void *group = chain_find(info->pNext, VK_STRUCTURE_TYPE_DEVICE_GROUP_SUBMIT_INFO);
    if (group) {
        /* It must have a mask for each. The device is one physical device, or we would not be here.
         */
        VkDeviceGroupSubmitInfo *ours = chain_make_writable(&launch->chain, &info->pNext, group);
        uint32_t *masks = launch->arrays[2 * index + 1] = malloc(count * sizeof *masks);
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

static bool put_in_second(Launch *launch, uint32_t index, VkCommandBuffer *order, uint32_t count) {
    VkSubmitInfo2 *info = (VkSubmitInfo2 *)launch->batches + index;
    launch->arrays[2 * index] = order;
    VkCommandBufferSubmitInfo *items = launch->arrays[2 * index + 1] =
        malloc(count * sizeof *items);
    if (!items)
        return false;
    for (uint32_t i = 0, theirs = 0; i < count; i++) {
        bool is_theirs = theirs < info->commandBufferInfoCount &&
                         info->pCommandBufferInfos[theirs].commandBuffer == order[i];
        items[i] = is_theirs ? info->pCommandBufferInfos[theirs++]
                             : (VkCommandBufferSubmitInfo){
                                   VK_STRUCTURE_TYPE_COMMAND_BUFFER_SUBMIT_INFO, NULL, order[i]};
    }
    info->commandBufferInfoCount = count;
    info->pCommandBufferInfos = items;
    return true;
}

static VkResult submit_own(const Runway *runway, const VkCommandBuffer *commands, VkFence fence) {
    VkSubmitInfo info = {VK_STRUCTURE_TYPE_SUBMIT_INFO, .commandBufferCount = 1,
                         .pCommandBuffers = commands};
    return runway->probes->device->next.vkQueueSubmit(runway->queue->handle, commands ? 1 : 0,
                                                      &info, fence);
}

static void escort(Launch *launch, uint32_t index, Flight *flight) {
    Batch batch = batch_at(launch->call.batches, index);
    Text order = {0};
    if (!escort_batch(launch->runway, flight, batch, &order)) {
        text_free(&order);
        return;
    }
    VkCommandBuffer *handles = (VkCommandBuffer *)(void *)order.bytes;
    bool starts_with_ours = handles[0] != batch_commands(batch, 0);
    if ((batch.first ? put_in_first : put_in_second)(launch, index, handles,
                                                     (uint32_t)(order.length / sizeof(void *))))
        return;
    /* The batch's queries must be reset all the same. */
    if (starts_with_ours)
        submit_own(launch->runway, handles, VK_NULL_HANDLE);
    flight->untimed = CAPTURE_UNTIMED_NO_RESULT;
    flight->has_crumbs = false;
}

void launch_add_batch(Launch *launch, uint32_t index) {
    Runway *runway = launch->runway;
    Flight *flight = runway_take_flight(runway);
    if (!flight) {
        runway->has_gap = true;
        capture_note_fault(CAPTURE_FAULT_OUT_OF_MEMORY);
        return;
    }
    Batch batch = batch_at(launch->call.batches, index);
    const TrackedQueue *tracked = &runway->queue->tracked;
    flight->event = tracked->event;
    blocks_add_all(&flight->blocks, &tracked->blocks);
    SemaphoreUse wait;
    for (uint32_t i = 0; batch_semaphore(batch, true, i, &wait); i++)
        text_append(&flight->waits, &wait, sizeof wait);
    flight->follows_gap = runway->has_gap;
    runway->has_gap = false;
    flight->untimed = !batch_command_count(batch) ? CAPTURE_UNTIMED_EMPTY
                      : is_protected(batch)       ? CAPTURE_UNTIMED_PROTECTED
                                                  : TIMED;
    escort(launch, index, flight);
    *(launch->last ? &launch->last->next : &launch->first) = flight;
    launch->last = flight;
}

/* Before the driver is called: a hang may keep it from returning. */
static void enlist(Launch *launch) {
    Runway *runway = launch->runway;
    uint64_t now = os_monotonic_ns();
    for (Flight *flight = launch->first; flight; flight = flight->next)
        flight->submitted_ns = now;
    launch->last->is_last = true;
    os_lock(&runway->probes->lock);
    *(runway->newest ? &runway->newest->next : &runway->oldest) = launch->first;
    runway->newest = launch->last;
    os_unlock(&runway->probes->lock);
    watcher_wake(runway->probes);
}

VkResult launch_finish(Launch *launch) {
    VkFence theirs = launch->call.fence;
    if (launch->last) {
        enlist(launch);
        launch->call.fence = theirs ? theirs : launch->last->fence;
    }
    VkResult result = submit_call_make(&launch->call, launch->runway->queue->handle);
    /* Theirs may be reset or destroyed at any time, so we need one of our own. */
    VkResult ours = launch->last && theirs && result == VK_SUCCESS
                        ? submit_own(launch->runway, NULL, launch->last->fence)
                        : result;
    if (launch->last)
        atomic_set32(&launch->last->outcome, ours == VK_SUCCESS || ours == VK_ERROR_DEVICE_LOST
                                                 ? FLIGHT_FENCED
                                             : result == VK_SUCCESS ? FLIGHT_UNFENCED
                                                                    : FLIGHT_REFUSED);
    for (size_t i = 0; i < 2 * (size_t)launch->call.count; i++)
        free(launch->arrays[i]);
    free(launch->arrays);
    free(launch->batches);
    chain_copy_free(&launch->chain);
    return result;
}
