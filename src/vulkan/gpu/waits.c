#include "vulkan/gpu/waits.h"
#include "vulkan/debug_utils/own_calls.h"
#include "vulkan/gpu/submissions.h"
#include "vulkan/lifetimes.h"

/* This is kept in the `usage` field of the semaphore's tracked object. */
enum {
    SEMAPHORE_IS_TIMELINE = 1
};

void describe_semaphore(Device *device, ObjectInfo *info, const void *create_info) {
    const VkSemaphoreTypeCreateInfo *type =
        chain_find(((const VkSemaphoreCreateInfo *)create_info)->pNext,
                   VK_STRUCTURE_TYPE_SEMAPHORE_TYPE_CREATE_INFO);
    info->usage =
        type && type->semaphoreType == VK_SEMAPHORE_TYPE_TIMELINE ? SEMAPHORE_IS_TIMELINE : 0;
    object_create(info);
}

void on_vkDestroySemaphore(Device *owner, PFN_vkDestroySemaphore next, VkDevice device,
                           VkSemaphore semaphore, const VkAllocationCallbacks *pAllocator) {
    if (owner->gpu)
        os_lock(&owner->gpu->semaphore_lock);
    TrackedObject *object =
        object_begin_destroy(owned_key(&owner->owner, TYPE_VkSemaphore, HANDLE_BITS(semaphore)));
    if (owner->gpu)
        os_unlock(&owner->gpu->semaphore_lock);
    next(device, semaphore, pAllocator);
    object_end_destroy(object);
}

void waits_find_unmet(const Submission *base, UnmetList *unmet) {
    const GpuSubmission *submission = (const GpuSubmission *)base;
    GpuDevice *gpu = gpu_submission_queue(submission)->gpu;
    const Device *device = gpu->device;
    PFN_vkGetSemaphoreCounterValue get = device->next.vkGetSemaphoreCounterValueKHR
                                             ? device->next.vkGetSemaphoreCounterValueKHR
                                             : device->next.vkGetSemaphoreCounterValue;
    const SemaphoreUse *waits = submission->waits.items;
    TrackerThread *thread = own_calls_begin();
    for (size_t i = 0; get && i < submission->waits.count; i++) {
        os_lock(&gpu->semaphore_lock);
        const TrackedObject *object =
            owned_object(&device->owner, TYPE_VkSemaphore, HANDLE_BITS(waits[i].semaphore));
        CaptureUnmet found = {.wait = {.id = object_id(object), .value = waits[i].value}};
        if (object && object->object.usage == SEMAPHORE_IS_TIMELINE &&
            get(device->handle, waits[i].semaphore, &found.current) == VK_SUCCESS &&
            found.current < found.wait.value)
            LIST_APPEND(*unmet, found);
        os_unlock(&gpu->semaphore_lock);
    }
    own_calls_end(thread);
}
