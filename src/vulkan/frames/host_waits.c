#include "vulkan/frames/host_waits.h"
#include "progress/thread_waits.h"
#include "progress/watchdog.h"
#include "track/frames/blocking.h"
#include "vulkan/debug_utils/own_calls.h"
#include "vulkan/gpu/device_state.h"

/* The fences or the semaphores that one call waits for. */
typedef struct Targets {
    const VkFence *fences;
    const VkSemaphore *semaphores;
    const uint64_t *values;
    uint32_t count;
    bool wants_any;
} Targets;

typedef struct HostWait {
    BlockingCall call;
    DeviceState *watched; /* It is NULL unless the watchdog knows of the wait. */
} HostWait;

static DeviceState *watched_state(const Device *device) {
    return device->gpu && device->gpu->base.hang_timeout_ns ? &device->gpu->base : NULL;
}

void host_waits_expect_signal(const Device *device, uint16_t type, uint64_t handle,
                              uint64_t value) {
    DeviceState *state = watched_state(device);
    uint64_t id = state && handle ? object_id(owned_object(&device->owner, type, handle)) : 0;
    if (id)
        thread_waits_expect_signal(state, (CaptureSync){.id = id, .value = value});
}

static WaitTarget target_at(const Device *device, const Targets *targets, uint32_t index) {
    if (targets->fences)
        return (WaitTarget){
            .key = owned_key(&device->owner, TYPE_VkFence, HANDLE_BITS(targets->fences[index]))};
    return (WaitTarget){
        .key = owned_key(&device->owner, TYPE_VkSemaphore, HANDLE_BITS(targets->semaphores[index])),
        .value = targets->values[index]};
}

static bool is_pending(const Device *device, const WaitTarget *target, uint64_t *current) {
    PFN_vkGetSemaphoreCounterValue get = device->next.vkGetSemaphoreCounterValueKHR
                                             ? device->next.vkGetSemaphoreCounterValueKHR
                                             : device->next.vkGetSemaphoreCounterValue;
    VkFence fence;
    VkSemaphore semaphore;
    memcpy(&fence, &target->key.handle, sizeof(uint64_t));
    memcpy(&semaphore, &target->key.handle, sizeof(uint64_t));
    /* A bad handle is for the program's own call to report. */
    if (!object_find(target->key))
        return false;
    TrackerThread *thread = own_calls_begin();
    bool pending = target->key.type == TYPE_VkFence
                       ? device->next.vkGetFenceStatus(device->handle, fence) == VK_NOT_READY
                       : get && get(device->handle, semaphore, current) == VK_SUCCESS &&
                             *current < target->value;
    own_calls_end(thread);
    return pending;
}

static bool is_pending_for_watchdog(const DeviceState *state, const WaitTarget *target,
                                    uint64_t *current) {
    return is_pending(state->api_device, target, current);
}

/* Of several objects, those that are signalled already hold nothing up. */
static OS_NOINLINE void blame_pending(const Device *device, const Targets *targets,
                                      BlockingCall *call) {
    uint32_t pending = 0;
    for (uint32_t i = 0; i < targets->count; i++) {
        WaitTarget target = target_at(device, targets, i);
        if (is_pending(device, &target, &(uint64_t){0}) && !pending++)
            call->key = target.key;
    }
    call->object_count = pending ? pending : targets->count;
}

static OS_NOINLINE void watch(const Device *device, const Targets *targets, HostWait *wait) {
    WaitRequest request = {.wants_any = targets->wants_any,
                           .caller = wait->call.caller,
                           .is_pending = is_pending_for_watchdog};
    if (targets->wants_any && targets->count > THREAD_WAIT_MOST_TARGETS)
        return;
    for (; request.count < targets->count && request.count < THREAD_WAIT_MOST_TARGETS;
         request.count++)
        request.targets[request.count] = target_at(device, targets, request.count);
    wait->watched = watched_state(device);
    thread_wait_begin(wait->watched, &request);
    watchdog_wake(wait->watched);
}

static inline void wait_begin(HostWait *wait, const Device *device, const Targets *targets,
                              const void *caller) {
    *wait = (HostWait){.call = {.kind = CAPTURE_CALL_WAIT,
                                .caller = caller,
                                .key = target_at(device, targets, 0).key,
                                .object_count = targets->count}};
    if (targets->count > 1 && !targets->wants_any && targets->count <= THREAD_WAIT_MOST_TARGETS)
        blame_pending(device, targets, &wait->call);
    if (watched_state(device))
        watch(device, targets, wait);
    wait->call.began = os_ticks();
}

static inline VkResult wait_end(HostWait *wait, VkResult result) {
    wait->call.ended = os_ticks();
    wait->call.flags = result == VK_TIMEOUT ? CAPTURE_CALL_TIMED_OUT : 0;
    if (wait->watched)
        thread_wait_end(wait->watched, result == VK_SUCCESS);
    blocking_call_record(&wait->call);
    return result;
}

VkResult timed_vkWaitForFences(Device *owner, PFN_vkWaitForFences next, const void *caller,
                               VkDevice device, uint32_t fenceCount, const VkFence *pFences,
                               VkBool32 waitAll, uint64_t timeout) {
    if (!timeout || !fenceCount || !pFences || !owner->owner.scope)
        return next(device, fenceCount, pFences, waitAll, timeout);
    HostWait wait;
    wait_begin(&wait, owner,
               &(Targets){.fences = pFences, .count = fenceCount, .wants_any = !waitAll}, caller);
    return wait_end(&wait, next(device, fenceCount, pFences, waitAll, timeout));
}

VkResult timed_vkWaitSemaphores(Device *owner, PFN_vkWaitSemaphores next, const void *caller,
                                VkDevice device, const VkSemaphoreWaitInfo *pWaitInfo,
                                uint64_t timeout) {
    if (!timeout || !pWaitInfo->semaphoreCount || !pWaitInfo->pSemaphores || !pWaitInfo->pValues ||
        !owner->owner.scope)
        return next(device, pWaitInfo, timeout);
    HostWait wait;
    wait_begin(&wait, owner,
               &(Targets){.semaphores = pWaitInfo->pSemaphores,
                          .values = pWaitInfo->pValues,
                          .count = pWaitInfo->semaphoreCount,
                          .wants_any = pWaitInfo->flags & VK_SEMAPHORE_WAIT_ANY_BIT},
               caller);
    return wait_end(&wait, next(device, pWaitInfo, timeout));
}
