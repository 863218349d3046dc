/* Swapchains, their images, and the calls that acquire and present those. */
#include "track/attributes.h"
#include "vulkan/frames/boundaries.h"
#include "vulkan/frames/host_waits.h"
#include "vulkan/frames/timed_calls.h"
#include "vulkan/lifetimes.h"

void describe_swapchain(Device *device, ObjectInfo *info, const void *create_info) {
    const VkSwapchainCreateInfoKHR *swapchain = create_info;
    frame_ends_forget_swapchain(HANDLE_BITS(swapchain->oldSwapchain));
    info->format = (uint32_t)swapchain->imageFormat;
    info->usage = swapchain->imageUsage;
    CaptureShape shape = {.width = swapchain->imageExtent.width,
                          .height = swapchain->imageExtent.height,
                          .depth = 1,
                          .layers = swapchain->imageArrayLayers,
                          .mip_levels = 1,
                          .samples = 1};
    attribute_add(object_create(info), CAPTURE_BLOCK_SHAPE, &shape, sizeof shape);
}

/* Some drivers hand a new swapchain the images of the one that it replaces. */
static TrackedObject *take_over_image(const Device *device, TrackedObject *swapchain,
                                      ObjectKey key) {
    TrackedObject *image = object_find(key);
    CaptureRelative source;
    if (!attribute_get(image, CAPTURE_BLOCK_SOURCE, &source, sizeof source))
        return NULL;
    TrackedObject *earlier = owned_object(&device->owner, TYPE_VkSwapchainKHR, source.handle);
    if (!earlier || object_id(earlier) != source.id)
        return NULL;
    child_move(image, earlier, swapchain);
    return image;
}

/* Returns whether the image was not tracked before. */
static bool track_image(const Device *device, TrackedObject *swapchain, ObjectInfo info,
                        uint64_t index) {
    if (child_find(swapchain, info.key))
        return false;
    TrackedObject *image = take_over_image(device, swapchain, info.key);
    bool is_new = !image;
    if (is_new) {
        info.format = swapchain->object.format;
        info.usage = swapchain->object.usage;
        image = child_create(swapchain, info);
    }
    CaptureRelative source = {.id = object_id(swapchain), .handle = swapchain->object.handle};
    CaptureShape shape;
    if (attribute_get(swapchain, CAPTURE_BLOCK_SHAPE, &shape, sizeof shape))
        attribute_set(image, CAPTURE_BLOCK_SHAPE, &shape, sizeof shape);
    attribute_set(image, CAPTURE_BLOCK_INDEX, &index, sizeof index);
    attribute_set(image, CAPTURE_BLOCK_SOURCE, &source, sizeof source);
    return is_new;
}

void after_vkGetSwapchainImagesKHR(Device *owner, const void *caller, VkDevice device,
                                   VkSwapchainKHR swapchain, uint32_t *pSwapchainImageCount,
                                   VkImage *pSwapchainImages) {
    TrackedObject *object =
        owned_object(&owner->owner, TYPE_VkSwapchainKHR, HANDLE_BITS(swapchain));
    if (!object || !pSwapchainImages)
        return;
    for (uint32_t i = 0; i < *pSwapchainImageCount; i++) {
        ObjectInfo info =
            owned_info(&owner->owner, TYPE_VkImage, HANDLE_BITS(pSwapchainImages[i]), caller);
        os_lock(&owner->swapchains_lock);
        /* Several threads may ask for the images at once. Naming needs external synchronization, so
         * none of them may be given an image while it is being named. */
        if (track_image(owner, object, info, i) && owner->owner.auto_names)
            auto_name(owner, info.key);
        os_unlock(&owner->swapchains_lock);
    }
}

void on_vkDestroySwapchainKHR(Device *owner, PFN_vkDestroySwapchainKHR next, VkDevice device,
                              VkSwapchainKHR swapchain, const VkAllocationCallbacks *pAllocator) {
    frame_ends_forget_swapchain(HANDLE_BITS(swapchain));
    os_lock(&owner->swapchains_lock);
    TrackedObject *object =
        object_begin_destroy(owned_key(&owner->owner, TYPE_VkSwapchainKHR, HANDLE_BITS(swapchain)));
    children_destroy_all(object);
    os_unlock(&owner->swapchains_lock);
    next(device, swapchain, pAllocator);
    object_end_destroy(object);
}

/* `began` is 0 for a call that only polled. */
static void note_acquire(const Device *device, VkSwapchainKHR swapchain, VkFence fence,
                         uint64_t began, VkResult result, const void *caller) {
    if (began)
        timed_call_end(device, CAPTURE_CALL_ACQUIRE, TYPE_VkSwapchainKHR, HANDLE_BITS(swapchain),
                       began, result, caller);
    if (result == VK_SUCCESS || result == VK_SUBOPTIMAL_KHR)
        host_waits_expect_signal(device, TYPE_VkFence, HANDLE_BITS(fence), 0);
}

VkResult timed_vkAcquireNextImageKHR(Device *owner, PFN_vkAcquireNextImageKHR next,
                                     const void *caller, VkDevice device, VkSwapchainKHR swapchain,
                                     uint64_t timeout, VkSemaphore semaphore, VkFence fence,
                                     uint32_t *pImageIndex) {
    uint64_t began = timeout ? os_ticks() : 0;
    VkResult result = next(device, swapchain, timeout, semaphore, fence, pImageIndex);
    note_acquire(owner, swapchain, fence, began, result, caller);
    return result;
}

VkResult timed_vkAcquireNextImage2KHR(Device *owner, PFN_vkAcquireNextImage2KHR next,
                                      const void *caller, VkDevice device,
                                      const VkAcquireNextImageInfoKHR *pAcquireInfo,
                                      uint32_t *pImageIndex) {
    uint64_t began = pAcquireInfo->timeout ? os_ticks() : 0;
    VkResult result = next(device, pAcquireInfo, pImageIndex);
    note_acquire(owner, pAcquireInfo->swapchain, pAcquireInfo->fence, began, result, caller);
    return result;
}

VkResult timed_vkQueuePresentKHR(Device *owner, PFN_vkQueuePresentKHR next, const void *caller,
                                 VkQueue queue, const VkPresentInfoKHR *pPresentInfo) {
    const VkSwapchainKHR none = VK_NULL_HANDLE;
    bool has_any = pPresentInfo->pSwapchains && pPresentInfo->swapchainCount;
    const VkSwapchainKHR *swapchains = has_any ? pPresentInfo->pSwapchains : &none;
    uint32_t count = has_any ? pPresentInfo->swapchainCount : 1;
    const VkSwapchainPresentFenceInfoEXT *fences =
        chain_find(pPresentInfo->pNext, VK_STRUCTURE_TYPE_SWAPCHAIN_PRESENT_FENCE_INFO_EXT);
    for (uint32_t i = 0; fences && fences->pFences && i < fences->swapchainCount; i++)
        host_waits_expect_signal(owner, TYPE_VkFence, HANDLE_BITS(fences->pFences[i]), 0);

    BoundaryCall call = {.batches = pPresentInfo, .count = 1, .batch_size = sizeof *pPresentInfo};
    const VkPresentInfoKHR *below = boundaries_strip(&call, owner);
    uint64_t began = os_ticks();
    VkResult result = next(queue, below);
    timed_call_end(owner, CAPTURE_CALL_PRESENT, TYPE_VkSwapchainKHR, HANDLE_BITS(swapchains[0]),
                   began, result, caller);
    /* A present with a VkFrameBoundaryEXT says itself whether it ends a frame. */
    if (boundaries_finish(&call, owner, HANDLE_BITS(swapchains[0])) || !owner->owner.scope)
        return result;
    for (uint32_t i = 0; i < count; i++)
        tracker_end_frame(
            (FrameEnd){.source = CAPTURE_FRAME_PRESENT, .place = HANDLE_BITS(swapchains[i])});
    return result;
}
