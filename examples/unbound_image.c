/* Uses an image that has no memory. Run it with `gpunames run --validate`: the error arrives with
 * the image's name and the open labels. */
#include "gpu.h"

#include <gpunames.h>

#include <stdio.h>

static VkBool32 print(VkDebugUtilsMessageSeverityFlagBitsEXT severity,
                      VkDebugUtilsMessageTypeFlagsEXT types,
                      const VkDebugUtilsMessengerCallbackDataEXT *data, void *user) {
    (void)severity;
    (void)types;
    (void)user;
    printf("error %s\n", data->pMessageIdName);
    for (uint32_t i = 0; i < data->objectCount; i++)
        printf("  object %s\n",
               data->pObjects[i].pObjectName ? data->pObjects[i].pObjectName : "unnamed");
    for (uint32_t i = 0; i < data->cmdBufLabelCount; i++)
        printf("  label %s\n", data->pCmdBufLabels[i].pLabelName);
    return VK_FALSE;
}

static void clear_unbound_image(const Gpu *gpu) {
    VkImageCreateInfo info =
        gpu_image_info(VK_FORMAT_R8G8B8A8_UNORM, 64, VK_IMAGE_USAGE_TRANSFER_DST_BIT);
    VkImage image;
    CHECK(vkCreateImage(gpu->device, &info, NULL, &image));
    GPUNAMES_NAME(gpu->device, image, "Brick Diffuse");

    /* Recorded and never submitted, so the mistake cannot crash the driver. */
    VkCommandBuffer commands = gpu_begin(gpu);
    GPUNAMES_NAME(gpu->device, commands, "Loading");
    GPUNAMES_BEGIN(commands, "Load level");
    GPUNAMES_BEGIN(commands, "Clear textures");
    VkImageSubresourceRange all = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 1, 0, 1};
    vkCmdClearColorImage(commands, image, VK_IMAGE_LAYOUT_GENERAL, &(VkClearColorValue){{0}}, 1,
                         &all);
    GPUNAMES_END(commands);
    GPUNAMES_END(commands);
    CHECK(vkEndCommandBuffer(commands));
    vkDestroyImage(gpu->device, image, NULL);
}

int main(void) {
    Gpu gpu = gpu_open(NULL);
    GPUNAMES_INIT(gpu.instance);
    VkDebugUtilsMessengerCreateInfoEXT info = {
        VK_STRUCTURE_TYPE_DEBUG_UTILS_MESSENGER_CREATE_INFO_EXT,
        NULL,
        0,
        VK_DEBUG_UTILS_MESSAGE_SEVERITY_ERROR_BIT_EXT,
        VK_DEBUG_UTILS_MESSAGE_TYPE_VALIDATION_BIT_EXT,
        print};
    VkDebugUtilsMessengerEXT messenger;
    CHECK(INSTANCE_FUNCTION(&gpu, vkCreateDebugUtilsMessengerEXT)(gpu.instance, &info, NULL,
                                                                  &messenger));
    clear_unbound_image(&gpu);
    INSTANCE_FUNCTION(&gpu, vkDestroyDebugUtilsMessengerEXT)(gpu.instance, messenger, NULL);
    gpu_close(&gpu);
    return 0;
}
