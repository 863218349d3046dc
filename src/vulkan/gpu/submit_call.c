#include "vulkan/gpu/submit_call.h"
#include "vulkan/debug_utils/own_calls.h"
#include "vulkan/gpu/added_commands.h"
#include "progress/watchdog.h"

#include <stdlib.h>

/* One for each batch, or none. */
static bool take_flights(Launch *launch) {
    for (uint32_t i = 0; i < launch->call.count; i++) {
        Flight *flight = runway_take_flight(launch->runway);
        if (!flight) {
            for (Flight *next; launch->first; launch->first = next) {
                next = launch->first->next;
                runway_recycle(launch->runway, launch->first);
            }
            return false;
        }
        *(launch->last ? &launch->last->next : &launch->first) = flight;
        launch->last = flight;
    }
    launch->next_to_add = launch->first;
    return true;
}

static void note_gap(Runway *runway) {
    os_lock(&runway->order_lock);
    runway->has_gap = true;
    os_unlock(&runway->order_lock);
}

bool launch_begin(Launch *launch, Queue *queue, const SubmitCall *call) {
    Probes *probes = queue->device->probes;
    if (!probes || !call->count)
        return false;
    size_t size = call->count * (call->first ? sizeof(VkSubmitInfo) : sizeof(VkSubmitInfo2));
    OsSignalMask signals;
    os_defer_signals(&signals);
    TrackerThread *thread = own_calls_begin();
    *launch = (Launch){.signals = signals,
                       .runway = runway_of(probes, queue),
                       .call = *call,
                       .batches = malloc(size),
                       .arrays = calloc(2 * (size_t)call->count, sizeof(void *))};
    bool is_equipped = launch->runway && launch->batches && launch->arrays && take_flights(launch);
    own_calls_end(thread);
    if (!is_equipped) {
        if (launch->runway)
            note_gap(launch->runway);
        free(launch->batches);
        free(launch->arrays);
        capture_note_fault(CAPTURE_FAULT_OUT_OF_MEMORY);
        os_resume_signals(&signals);
        return false;
    }
    memcpy(launch->batches, call->first ? (const void *)call->batches.first : call->batches.second,
           size);
    launch->call.batches = call->first ? (Batch){launch->batches} : (Batch){NULL, launch->batches};
    os_lock(&launch->runway->order_lock);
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
    if (!escort_record(launch->runway, flight, batch, &order)) {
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
    Flight *flight = launch->next_to_add;
    launch->next_to_add = flight->next;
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
    escort_plan(runway, flight, batch);
}

void launch_end_batches(Launch *launch) {
    Runway *runway = launch->runway;
    bool is_concurrent = atomic_add32(&runway->calls_under_way, 1) > 0;
    for (Flight *flight = launch->first; flight; flight = flight->next)
        flight->is_concurrent = is_concurrent;
    launch->last->is_last = true;
    os_lock(&runway->probes->lock);
    *(runway->newest ? &runway->newest->next : &runway->oldest) = launch->first;
    runway->newest = launch->last;
    os_unlock(&runway->probes->lock);
    os_unlock(&runway->order_lock);
}

/* What follows the call's last flight in the list is another thread's. */
static Flight *next_of_call(const Flight *flight) {
    return flight->is_last ? NULL : flight->next;
}

/* Shows the flights to the watcher before the driver is called: a hang may keep it from returning.
 */
static void make_ready(Launch *launch) {
    Probes *probes = launch->runway->probes;
    TrackerThread *thread = own_calls_begin();
    uint32_t index = 0;
    for (Flight *flight = launch->first; flight; flight = next_of_call(flight))
        escort(launch, index++, flight);
    own_calls_end(thread);
    uint64_t now = os_monotonic_ns();
    os_lock(&probes->lock);
    for (Flight *flight = launch->first; flight; flight = next_of_call(flight)) {
        flight->submitted_ns = now;
        flight->is_ready = true;
    }
    os_unlock(&probes->lock);
    watcher_wake(probes);
}

VkResult launch_finish(Launch *launch) {
    Runway *runway = launch->runway;
    VkFence theirs = launch->call.fence;
    make_ready(launch);
    os_resume_signals(&launch->signals);
    launch->call.fence = theirs ? theirs : launch->last->fence;
    VkResult result = submit_call_make(&launch->call, runway->queue->handle);
    VkResult ours = result;
    if (result == VK_SUCCESS)
        atomic_set64(&runway->probes->alive_ns, launch->last->submitted_ns);
    /* Theirs may be reset or destroyed at any time, so we need one of our own. */
    if (theirs && result == VK_SUCCESS) {
        TrackerThread *thread = own_calls_begin();
        ours = submit_own(runway, NULL, launch->last->fence);
        own_calls_end(thread);
    }
    atomic_add32(&runway->calls_under_way, UINT32_MAX);
    atomic_set32(&launch->last->outcome, ours == VK_SUCCESS || ours == VK_ERROR_DEVICE_LOST
                                             ? FLIGHT_FENCED
                                         : result == VK_SUCCESS ? FLIGHT_UNFENCED
                                                                : FLIGHT_REFUSED);
    os_defer_signals(&launch->signals);
    for (size_t i = 0; i < 2 * (size_t)launch->call.count; i++)
        free(launch->arrays[i]);
    free(launch->arrays);
    free(launch->batches);
    chain_copy_free(&launch->chain);
    os_resume_signals(&launch->signals);
    return result;
}
