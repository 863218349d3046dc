#include "scene.h"

Target create_target(const Gpu *gpu, VkRenderPass pass, uint32_t side, const char *name) {
    Target target = {side};
    VkImageCreateInfo image = gpu_image_info(
        TARGET_FORMAT, side, VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT | VK_IMAGE_USAGE_TRANSFER_SRC_BIT);
    CHECK(vkCreateImage(gpu->device, &image, NULL, &target.image));
    GPUNAMES_NAME(gpu->device, target.image, name);

    /* The memory and the view get no name: gpunames infers theirs from the image's. */
    VkMemoryAllocateInfo memory = gpu_image_memory_info(gpu, target.image);
    CHECK(vkAllocateMemory(gpu->device, &memory, NULL, &target.memory));
    CHECK(vkBindImageMemory(gpu->device, target.image, target.memory, 0));
    VkImageViewCreateInfo view = gpu_view_info(target.image, TARGET_FORMAT);
    CHECK(vkCreateImageView(gpu->device, &view, NULL, &target.view));

    VkFramebufferCreateInfo framebuffer = {
        VK_STRUCTURE_TYPE_FRAMEBUFFER_CREATE_INFO, NULL, 0, pass, 1, &target.view, side, side, 1};
    CHECK(vkCreateFramebuffer(gpu->device, &framebuffer, NULL, &target.framebuffer));
    GPUNAMES_NAME(gpu->device, target.framebuffer, "%s framebuffer", name);
    return target;
}

void destroy_target(const Gpu *gpu, const Target *target) {
    vkDestroyFramebuffer(gpu->device, target->framebuffer, NULL);
    vkDestroyImageView(gpu->device, target->view, NULL);
    vkDestroyImage(gpu->device, target->image, NULL);
    vkFreeMemory(gpu->device, target->memory, NULL);
}
