/* The Vulkan set-up that the examples, the tests' programs and the benchmark share.
 * Any failure ends the program with a message. */
#ifndef GPUNAMES_EXAMPLES_GPU_H
#define GPUNAMES_EXAMPLES_GPU_H

#include <stdbool.h>
#include <vulkan/vulkan.h>

#ifdef __cplusplus
extern "C" {
#endif

#define CHECK(call) gpu_check(call, #call, __FILE__, __LINE__)
void gpu_check(VkResult result, const char *call, const char *file, int line);

/* An extension's function, through the loader or straight from the first layer. */
#define INSTANCE_FUNCTION(gpu, name) ((PFN_##name)vkGetInstanceProcAddr((gpu)->instance, #name))
#define DEVICE_FUNCTION(gpu, name) ((PFN_##name)vkGetDeviceProcAddr((gpu)->device, #name))

enum {
    GPU_MAX_NAMES = 8
};

/* Zero gives Vulkan 1.3 with VK_EXT_debug_utils, and all the queues of the first device. */
typedef struct GpuOptions {
    const char *instance_extensions[GPU_MAX_NAMES];
    const char *device_extensions[GPU_MAX_NAMES];
    const char *layer;
    const void *instance_next;
    const void *device_next;
    bool without_debug_utils;
    VkDeviceQueueCreateFlags queue_flags;
} GpuOptions;

typedef struct Gpu {
    VkInstance instance;
    VkPhysicalDevice physical_device;
    VkDevice device;
    VkQueue queue; /* the first of family 0, as is the pool */
    VkCommandPool pool;
} Gpu;

/* `options` may be NULL. */
Gpu gpu_open(const GpuOptions *options);
void gpu_close(Gpu *gpu);
/* The same in halves. */
void gpu_open_instance(Gpu *gpu, const GpuOptions *options);
void gpu_open_device(Gpu *gpu, const GpuOptions *options);
void gpu_close_device(Gpu *gpu);

/* For memory that the host can map. */
VkMemoryAllocateInfo gpu_memory_info(const Gpu *gpu, VkDeviceSize size);
VkMemoryAllocateInfo gpu_image_memory_info(const Gpu *gpu, VkImage image);
VkBufferCreateInfo gpu_buffer_info(VkDeviceSize size, VkBufferUsageFlags usage);
VkImageCreateInfo gpu_image_info(VkFormat format, uint32_t side, VkImageUsageFlags usage);
VkImageViewCreateInfo gpu_view_info(VkImage image, VkFormat format);

/* One subpass that clears one colour attachment and leaves it to be copied from. */
VkRenderPass gpu_render_pass(const Gpu *gpu, VkFormat format, const void *next);

/* A primary command buffer, begun. */
VkCommandBuffer gpu_begin(const Gpu *gpu);
/* Ends it, submits it and waits for it. */
void gpu_run(const Gpu *gpu, VkCommandBuffer commands);

#ifdef __cplusplus
}
#endif

#endif
