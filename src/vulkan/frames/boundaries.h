/* VK_EXT_frame_boundary, which the layer offers on any driver. A "batch" here is a VkSubmitInfo, a
 * VkSubmitInfo2, a VkBindSparseInfo or a VkPresentInfoKHR. Any thread may call these. */
#ifndef GPUNAMES_VULKAN_FRAMES_BOUNDARIES_H
#define GPUNAMES_VULKAN_FRAMES_BOUNDARIES_H

#include "vulkan/extensions.h"

#define FRAME_BOUNDARY_EXTENSION_NAME "VK_EXT_frame_boundary"

/* Notes in the device whether the program enables the extension. Where `below` lacks it, takes it
 * and its feature structure out of what is passed down. */
void boundaries_enable(Device *device, const DeviceExtensions *below, VkDeviceCreateInfo *info,
                       Extensions *extensions, ChainCopy *chain);

/* Set the first three fields, and leave the rest zero. */
typedef struct BoundaryCall {
    const void *batches;
    uint32_t count;
    size_t batch_size;
    void *copies;
    ChainCopy chain;
} BoundaryCall;

/* Returns the batches to pass down, which last until boundaries_finish(). */
const void *boundaries_strip(BoundaryCall *call, const Device *device);
/* Call it after the driver's call. Ends the frames that the batches end, and returns whether any
 * batch has a VkFrameBoundaryEXT. `place` tells this queue or swapchain from others. */
bool boundaries_finish(BoundaryCall *call, const Device *device, uint64_t place);

/* Calls `next` with those two around it. */
VkResult boundaries_bind_sparse(const Device *device, PFN_vkQueueBindSparse next, VkQueue queue,
                                uint32_t count, const VkBindSparseInfo *infos, VkFence fence);

#endif
