/* For Khronos' mock driver: what the oldest headers do not have, and sparse resources. */
#include "scenario.h"

#define TYPE_SHADER ((VkObjectType)1000482000)
#define FORMAT_A8_UNORM ((VkFormat)1000470001)

typedef VkResult CreateOne(VkDevice, const void *, const void *, void *);
typedef VkResult CreateMany(VkDevice, uint32_t, const void *, const void *, uint64_t *);
typedef void Destroy(VkDevice, uint64_t, const void *);

#define FUNCTION(type, name) ((type *)vkGetDeviceProcAddr(gpu.device, name))

/* The mock driver reads no create info. */
SCENARIO(newer_types) {
    open_gpu(&(GpuOptions){.device_extensions = {"VK_EXT_shader_object", "VK_ARM_tensors"}});
    const uint64_t infos[32] = {0};
    uint64_t shaders[2];
    CHECK(FUNCTION(CreateMany, "vkCreateShadersEXT")(gpu.device, 2, infos, NULL, shaders));
    set_name(TYPE_SHADER, shaders[0], "freed");
    set_name(TYPE_SHADER, shaders[1], "forgotten");
    FUNCTION(Destroy, "vkDestroyShaderEXT")(gpu.device, shaders[0], NULL);
    uint64_t tensor;
    CHECK(FUNCTION(CreateOne, "vkCreateTensorARM")(gpu.device, infos, NULL, &tensor));

    const VkImageUsageFlags host_transfer = 1 << 22;
    VkImageCreateInfo info = gpu_image_info(FORMAT_A8_UNORM, 4, host_transfer);
    VkImage image;
    CHECK(vkCreateImage(gpu.device, &info, NULL, &image));
    vkDestroyImage(gpu.device, image, NULL);
}

SCENARIO(sparse_leak) {
    open_gpu(NULL);
    VkBufferCreateInfo info = gpu_buffer_info(64ULL << 30, VK_BUFFER_USAGE_TRANSFER_SRC_BIT);
    info.flags = VK_BUFFER_CREATE_SPARSE_BINDING_BIT;
    VkBuffer buffer;
    CHECK(vkCreateBuffer(gpu.device, &info, NULL, &buffer));
    make_memory(4096, "page");
}
