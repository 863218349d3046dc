/* Tracks objects whose creation a VkDeferredOperationKHR completes later. */
#include "vulkan/lifetimes.h"

#include <stdlib.h>

typedef struct Deferred {
    Companion companion;
    OsLock lock; /* Several threads may learn of the completion at once. */
    DeferredBatch batch;
} Deferred;

static void release_deferred(Companion *companion, bool leaked) {
    free(companion);
}

static TrackedObject *find_operation(const Device *device, VkDeferredOperationKHR operation) {
    return owned_object(&device->owner, TYPE_VkDeferredOperationKHR, HANDLE_BITS(operation));
}

void defer_creation(Device *device, VkDeferredOperationKHR operation, const DeferredBatch *batch) {
    TrackedObject *object = find_operation(device, operation);
    Deferred *deferred = object_companion(object);
    if (object && !deferred && (deferred = calloc(1, sizeof *deferred))) {
        deferred->companion.release = release_deferred;
        object_set_companion(object, &deferred->companion);
    }
    if (deferred)
        deferred->batch = *batch;
    else if (object)
        capture_note_fault(CAPTURE_FAULT_OUT_OF_MEMORY);
}

static void complete(Device *device, VkDeferredOperationKHR operation) {
    Deferred *deferred = object_companion(find_operation(device, operation));
    if (!deferred)
        return;
    os_lock(&deferred->lock);
    const DeferredBatch *batch = &deferred->batch;
    for (uint32_t i = 0; i < batch->count; i++) {
        uint64_t handle;
        memcpy(&handle, (const char *)batch->handles + i * sizeof handle, sizeof handle);
        ObjectInfo info = owned_info(&device->owner, batch->type, handle, batch->caller);
        if (handle && batch->describe)
            batch->describe(device, &info,
                            (const char *)batch->create_infos + i * batch->create_info_size);
        else if (handle)
            object_create(&info);
    }
    deferred->batch.count = 0;
    os_unlock(&deferred->lock);
}

VkResult on_vkDeferredOperationJoinKHR(Device *owner, PFN_vkDeferredOperationJoinKHR next,
                                       VkDevice device, VkDeferredOperationKHR operation) {
    VkResult result = next(device, operation);
    if (result == VK_SUCCESS)
        complete(owner, operation);
    return result;
}

VkResult on_vkGetDeferredOperationResultKHR(Device *owner, PFN_vkGetDeferredOperationResultKHR next,
                                            VkDevice device, VkDeferredOperationKHR operation) {
    VkResult result = next(device, operation);
    if (result != VK_NOT_READY)
        complete(owner, operation);
    return result;
}
