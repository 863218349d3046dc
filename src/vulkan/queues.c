#include "vulkan/queues.h"
#include "track/attributes.h"
#include "vulkan/lifetimes.h"

#include <stdlib.h>

Queue *queue_find(VkQueue handle) {
    return object_companion_by_handle(pointer_bits(handle), TYPE_VkQueue);
}

static void release(Companion *companion, bool leaked) {
    Queue *queue = (Queue *)companion;
    tracked_queue_free(&queue->tracked);
    free(queue);
}

static void retrieve_queue(Device *device, const void *caller, VkQueue handle, uint32_t family,
                           uint32_t index) {
    ObjectInfo info = owned_info(&device->owner, TYPE_VkQueue, pointer_bits(handle), caller);
    TrackedObject *object = handle ? retrieve_object(device->owner.object, &info) : NULL;
    if (!object || object_companion(object))
        return;
    Queue *queue = malloc(sizeof *queue);
    if (!queue) {
        capture_note_fault(CAPTURE_FAULT_OUT_OF_MEMORY);
        return;
    }
    *queue = (Queue){.companion = {.release = release},
                     .handle = handle,
                     .device = device,
                     .object = object,
                     .family = family,
                     .tracked = {.id = object_id(object)}};
    if (!object_set_companion(object, &queue->companion)) {
        free(queue);
        return;
    }
    char detail[48];
    snprintf(detail, sizeof detail, "family %u, index %u", (unsigned)family, (unsigned)index);
    attribute_add_text(object, CAPTURE_BLOCK_DETAIL, detail);
}

void after_vkGetDeviceQueue(Device *owner, const void *caller, VkDevice device,
                            uint32_t queueFamilyIndex, uint32_t queueIndex, VkQueue *pQueue) {
    retrieve_queue(owner, caller, *pQueue, queueFamilyIndex, queueIndex);
}

void after_vkGetDeviceQueue2(Device *owner, const void *caller, VkDevice device,
                             const VkDeviceQueueInfo2 *pQueueInfo, VkQueue *pQueue) {
    retrieve_queue(owner, caller, *pQueue, pQueueInfo->queueFamilyIndex, pQueueInfo->queueIndex);
}
