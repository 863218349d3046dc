/* With FAKE_DRIVER=talks,bindings these report the addresses of images and shaders. */
#include "driver.h"

enum {
    IMAGE_SIZE = 4096,
    SHADER_SIZE = 256,
};

static VkResult create_image(VkDevice device, const void *info, const void *allocator,
                             uint64_t **address) {
    *address = calloc(1, sizeof **address);
    return VK_SUCCESS;
}

static VkResult bind_image(VkDevice device, uint64_t *address, VkDeviceMemory memory,
                           VkDeviceSize offset) {
    *address = FAKE_IMAGE_ADDRESS + offset;
    fake_report_binding(device, VK_OBJECT_TYPE_IMAGE, (uint64_t)address, *address, IMAGE_SIZE,
                        true);
    return VK_SUCCESS;
}

static void destroy_image(VkDevice device, uint64_t *address) {
    if (address && *address)
        fake_report_binding(device, VK_OBJECT_TYPE_IMAGE, (uint64_t)address, *address, IMAGE_SIZE,
                            false);
    free(address);
}

/* The report comes before the program has the handle. Half of the range is unbound again. */
static VkResult create_shader(VkDevice device, const void *info, const void *allocator,
                              uint64_t *handle) {
    const VkObjectType type = VK_OBJECT_TYPE_SHADER_MODULE;
    *handle = FAKE_SHADER_ADDRESS;
    fake_report_binding(device, type, *handle, FAKE_SHADER_ADDRESS, 2 * SHADER_SIZE, true);
    fake_report_binding(device, type, *handle, FAKE_SHADER_ADDRESS + SHADER_SIZE, SHADER_SIZE,
                        false);
    return VK_SUCCESS;
}

const FakeFunction fake_binding_functions[] = {
    FAKE(vkCreateImage, create_image),
    FAKE(vkBindImageMemory, bind_image),
    FAKE(vkDestroyImage, destroy_image),
    FAKE(vkCreateShaderModule, create_shader),
    {NULL},
};
