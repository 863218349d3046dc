/* Swapchains, their images, and the presents that end frames. */
#include "track/attributes.h"
#include "vulkan/lifetimes.h"

void describe_swapchain(Device *device, ObjectInfo *info, const void *create_info) {
    const VkSwapchainCreateInfoKHR *swapchain = create_info;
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
    os_lock(&owner->swapchains_lock);
    TrackedObject *object =
        object_begin_destroy(owned_key(&owner->owner, TYPE_VkSwapchainKHR, HANDLE_BITS(swapchain)));
    children_destroy_all(object);
    os_unlock(&owner->swapchains_lock);
    next(device, swapchain, pAllocator);
    object_end_destroy(object);
}

VkResult on_vkQueuePresentKHR(Device *owner, PFN_vkQueuePresentKHR next, VkQueue queue,
                              const VkPresentInfoKHR *pPresentInfo) {
    VkResult result = next(queue, pPresentInfo);
    if (owner->owner.scope)
        tracker_end_frame((FrameEnd){.source = CAPTURE_FRAME_PRESENT});
    return result;
}
