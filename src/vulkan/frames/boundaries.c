#include "vulkan/frames/boundaries.h"
#include "vulkan/batch.h"
#include "vulkan/chain_sizes.h"
#include "vulkan/frames/host_waits.h"

#include <stdlib.h>

/* The extension is newer than the oldest headers that we build with. */
#define STRUCTURE_TYPE_FEATURES ((VkStructureType)1000375000)
#define STRUCTURE_TYPE_BOUNDARY ((VkStructureType)1000375001)
#define STRUCTURE_TYPE_BOUNDARY_TENSORS ((VkStructureType)1000460023)

enum {
    FRAME_END_BIT = 1
};

typedef struct BoundaryFeatures {
    VkBaseOutStructure base;
    VkBool32 frame_boundary;
} BoundaryFeatures;

/* The start of VkFrameBoundaryEXT. */
typedef struct Boundary {
    VkBaseInStructure base;
    VkFlags flags;
    uint64_t frame_id;
} Boundary;

/* Behind a structure that we cannot copy it has to stay. */
static void remove_from_chain(ChainCopy *copy, const void **head, VkStructureType type) {
    const VkBaseInStructure *before = NULL;
    const VkBaseInStructure *item = *head;
    for (; item && item->sType != type; item = item->pNext)
        before = item;
    VkBaseInStructure *ours = item && before ? chain_make_writable(copy, head, before) : NULL;
    if (ours)
        ours->pNext = item->pNext;
    else if (item && !before)
        *head = item->pNext;
}

/* The chain is the program's output, so it may be changed while the call lasts. */
void on_vkGetPhysicalDeviceFeatures2(Instance *owner, PFN_vkGetPhysicalDeviceFeatures2 next,
                                     VkPhysicalDevice physicalDevice,
                                     VkPhysicalDeviceFeatures2 *pFeatures) {
    VkBaseOutStructure *before = (void *)pFeatures;
    /* Behind a structure that we cannot copy, it could not be taken out of vkCreateDevice. So there
     * the answer is left to the driver. */
    bool is_removable = true;
    while (before->pNext && before->pNext->sType != STRUCTURE_TYPE_FEATURES) {
        before = before->pNext;
        is_removable &= chain_struct_size(before->sType) != 0;
    }
    BoundaryFeatures *features = is_removable ? (void *)before->pNext : NULL;
    if (features)
        before->pNext = features->base.pNext;
    next(physicalDevice, pFeatures);
    if (features) {
        before->pNext = &features->base;
        features->frame_boundary = VK_TRUE;
    }
}

void boundaries_enable(Device *device, const DeviceExtensions *below, VkDeviceCreateInfo *info,
                       Extensions *extensions, ChainCopy *chain) {
    device->has_frame_boundaries = extensions_has(extensions, FRAME_BOUNDARY_EXTENSION_NAME);
    if (device_extensions_has(below, FRAME_BOUNDARY_EXTENSION_NAME))
        return;
    device->strips_frame_boundaries = device->has_frame_boundaries;
    extensions_remove(extensions, FRAME_BOUNDARY_EXTENSION_NAME);
    remove_from_chain(chain, &info->pNext, STRUCTURE_TYPE_FEATURES);
}

static const Boundary *boundary_at(const BoundaryCall *call, uint32_t index) {
    const VkBaseInStructure *batch =
        (const void *)((const char *)call->batches + index * call->batch_size);
    return chain_find(batch->pNext, STRUCTURE_TYPE_BOUNDARY);
}

const void *boundaries_strip(BoundaryCall *call, const Device *device) {
    for (uint32_t i = 0; device->strips_frame_boundaries && i < call->count; i++) {
        if (!boundary_at(call, i))
            continue;
        if (!call->copies && (call->copies = malloc(call->count * call->batch_size)))
            memcpy(call->copies, call->batches, call->count * call->batch_size);
        if (!call->copies)
            break;
        char *next = (char *)call->copies + i * call->batch_size + offsetof(VkSubmitInfo, pNext);
        const void *head;
        memcpy(&head, next, sizeof head);
        remove_from_chain(&call->chain, &head, STRUCTURE_TYPE_BOUNDARY);
        remove_from_chain(&call->chain, &head, STRUCTURE_TYPE_BOUNDARY_TENSORS);
        memcpy(next, &head, sizeof head);
    }
    return call->copies ? call->copies : call->batches;
}

bool boundaries_finish(BoundaryCall *call, const Device *device, uint64_t place) {
    bool has_any = false;
    for (uint32_t i = 0; device->has_frame_boundaries && i < call->count; i++) {
        const Boundary *boundary = boundary_at(call, i);
        has_any |= boundary != NULL;
        if (boundary && boundary->flags & FRAME_END_BIT && device->owner.scope)
            tracker_end_frame((FrameEnd){.source = CAPTURE_FRAME_BOUNDARY,
                                         .place = place,
                                         .has_id = true,
                                         .id = boundary->frame_id});
    }
    free(call->copies);
    chain_copy_free(&call->chain);
    return has_any;
}

VkResult boundaries_bind_sparse(const Device *device, PFN_vkQueueBindSparse next, VkQueue queue,
                                uint32_t count, const VkBindSparseInfo *infos, VkFence fence) {
    host_waits_expect_signal(device, TYPE_VkFence, HANDLE_BITS(fence), 0);
    for (uint32_t at = 0; at < count; at++) {
        /* Its semaphores are given as those of a VkSubmitInfo are. */
        const VkSubmitInfo signals = {.pNext = infos[at].pNext,
                                      .signalSemaphoreCount = infos[at].signalSemaphoreCount,
                                      .pSignalSemaphores = infos[at].pSignalSemaphores};
        SemaphoreUse use;
        for (uint32_t i = 0; signals.pSignalSemaphores &&
                             batch_semaphore((Batch){.info = &signals}, false, i, &use);
             i++)
            if (use.value)
                host_waits_expect_signal(device, TYPE_VkSemaphore, HANDLE_BITS(use.semaphore),
                                         use.value);
    }
    BoundaryCall call = {.batches = infos, .count = count, .batch_size = sizeof *infos};
    VkResult result = next(queue, count, boundaries_strip(&call, device), fence);
    boundaries_finish(&call, device, pointer_bits(queue));
    return result;
}
