#include "gpu.h"

#include <stdio.h>
#include <stdlib.h>

enum {
    MAX_FAMILIES = 8,
    MAX_QUEUES = 4
};

static const GpuOptions defaults;

void gpu_check(VkResult result, const char *call, const char *file, int line) {
    if (result >= 0)
        return;
    fprintf(stderr, "%s:%d: %s returned %d\n", file, line, call, (int)result);
    exit(1);
}

static uint32_t count_names(const char *const *names) {
    uint32_t count = 0;
    while (count < GPU_MAX_NAMES && names[count])
        count++;
    return count;
}

void gpu_open_instance(Gpu *gpu, const GpuOptions *options) {
    options = options ? options : &defaults;
    const char *extensions[GPU_MAX_NAMES + 1];
    uint32_t count = count_names(options->instance_extensions);
    for (uint32_t i = 0; i < count; i++)
        extensions[i] = options->instance_extensions[i];
    if (!options->without_debug_utils)
        extensions[count++] = VK_EXT_DEBUG_UTILS_EXTENSION_NAME;
    VkApplicationInfo application = {VK_STRUCTURE_TYPE_APPLICATION_INFO,
                                     .apiVersion = VK_API_VERSION_1_3};
    VkInstanceCreateInfo info = {
        .sType = VK_STRUCTURE_TYPE_INSTANCE_CREATE_INFO,
        .pNext = options->instance_next,
        .pApplicationInfo = &application,
        .enabledLayerCount = options->layer ? 1 : 0,
        .ppEnabledLayerNames = &options->layer,
        .enabledExtensionCount = count,
        .ppEnabledExtensionNames = extensions,
    };
    CHECK(vkCreateInstance(&info, NULL, &gpu->instance));
    count = 1;
    CHECK(vkEnumeratePhysicalDevices(gpu->instance, &count, &gpu->physical_device));
    CHECK(count ? VK_SUCCESS : VK_ERROR_INCOMPATIBLE_DRIVER);
}

void gpu_open_device(Gpu *gpu, const GpuOptions *options) {
    options = options ? options : &defaults;
    VkQueueFamilyProperties families[MAX_FAMILIES];
    uint32_t family_count;
    vkGetPhysicalDeviceQueueFamilyProperties(gpu->physical_device, &family_count, NULL);
    family_count = family_count < MAX_FAMILIES ? family_count : MAX_FAMILIES;
    vkGetPhysicalDeviceQueueFamilyProperties(gpu->physical_device, &family_count, families);
    static const float priorities[MAX_QUEUES];
    VkDeviceQueueCreateInfo queues[MAX_FAMILIES];
    for (uint32_t i = 0; i < family_count; i++)
        queues[i] = (VkDeviceQueueCreateInfo){
            .sType = VK_STRUCTURE_TYPE_DEVICE_QUEUE_CREATE_INFO,
            .flags = options->queue_flags,
            .queueFamilyIndex = i,
            .queueCount = families[i].queueCount < MAX_QUEUES ? families[i].queueCount : MAX_QUEUES,
            .pQueuePriorities = priorities,
        };
    VkDeviceCreateInfo info = {
        .sType = VK_STRUCTURE_TYPE_DEVICE_CREATE_INFO,
        .pNext = options->device_next,
        .queueCreateInfoCount = family_count,
        .pQueueCreateInfos = queues,
        .enabledExtensionCount = count_names(options->device_extensions),
        .ppEnabledExtensionNames = options->device_extensions,
    };
    CHECK(vkCreateDevice(gpu->physical_device, &info, NULL, &gpu->device));
    VkDeviceQueueInfo2 flagged = {VK_STRUCTURE_TYPE_DEVICE_QUEUE_INFO_2, NULL,
                                  options->queue_flags};
    if (options->queue_flags)
        vkGetDeviceQueue2(gpu->device, &flagged, &gpu->queue);
    else
        vkGetDeviceQueue(gpu->device, 0, 0, &gpu->queue);
    VkCommandPoolCreateInfo pool = {VK_STRUCTURE_TYPE_COMMAND_POOL_CREATE_INFO, NULL,
                                    VK_COMMAND_POOL_CREATE_RESET_COMMAND_BUFFER_BIT};
    CHECK(vkCreateCommandPool(gpu->device, &pool, NULL, &gpu->pool));
}

Gpu gpu_open(const GpuOptions *options) {
    Gpu gpu = {0};
    gpu_open_instance(&gpu, options);
    gpu_open_device(&gpu, options);
    return gpu;
}

void gpu_close_device(Gpu *gpu) {
    vkDestroyCommandPool(gpu->device, gpu->pool, NULL);
    vkDestroyDevice(gpu->device, NULL);
    gpu->device = VK_NULL_HANDLE;
}

void gpu_close(Gpu *gpu) {
    if (gpu->device)
        gpu_close_device(gpu);
    vkDestroyInstance(gpu->instance, NULL);
}

VkMemoryAllocateInfo gpu_memory_info(const Gpu *gpu, VkDeviceSize size) {
    const VkMemoryPropertyFlags wanted =
        VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT | VK_MEMORY_PROPERTY_HOST_COHERENT_BIT;
    VkPhysicalDeviceMemoryProperties memory;
    vkGetPhysicalDeviceMemoryProperties(gpu->physical_device, &memory);
    uint32_t type = 0;
    while ((memory.memoryTypes[type].propertyFlags & wanted) != wanted)
        type++;
    return (VkMemoryAllocateInfo){VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_INFO, NULL, size, type};
}

VkMemoryAllocateInfo gpu_image_memory_info(const Gpu *gpu, VkImage image) {
    VkMemoryRequirements needs;
    vkGetImageMemoryRequirements(gpu->device, image, &needs);
    uint32_t type = 0;
    while (!(needs.memoryTypeBits & 1U << type))
        type++;
    return (VkMemoryAllocateInfo){VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_INFO, NULL, needs.size, type};
}

VkBufferCreateInfo gpu_buffer_info(VkDeviceSize size, VkBufferUsageFlags usage) {
    return (VkBufferCreateInfo){VK_STRUCTURE_TYPE_BUFFER_CREATE_INFO, .size = size, .usage = usage};
}

VkImageCreateInfo gpu_image_info(VkFormat format, uint32_t side, VkImageUsageFlags usage) {
    return (VkImageCreateInfo){
        .sType = VK_STRUCTURE_TYPE_IMAGE_CREATE_INFO,
        .imageType = VK_IMAGE_TYPE_2D,
        .format = format,
        .extent = {side, side, 1},
        .mipLevels = 1,
        .arrayLayers = 1,
        .samples = VK_SAMPLE_COUNT_1_BIT,
        .usage = usage,
    };
}

VkImageViewCreateInfo gpu_view_info(VkImage image, VkFormat format) {
    return (VkImageViewCreateInfo){
        .sType = VK_STRUCTURE_TYPE_IMAGE_VIEW_CREATE_INFO,
        .image = image,
        .viewType = VK_IMAGE_VIEW_TYPE_2D,
        .format = format,
        .subresourceRange = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 1, 0, 1},
    };
}

VkRenderPass gpu_render_pass(const Gpu *gpu, VkFormat format, const void *next) {
    VkAttachmentDescription attachment = {
        .format = format,
        .samples = VK_SAMPLE_COUNT_1_BIT,
        .loadOp = VK_ATTACHMENT_LOAD_OP_CLEAR,
        .stencilLoadOp = VK_ATTACHMENT_LOAD_OP_DONT_CARE,
        .stencilStoreOp = VK_ATTACHMENT_STORE_OP_DONT_CARE,
        .finalLayout = VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL,
    };
    VkAttachmentReference colour = {0, VK_IMAGE_LAYOUT_COLOR_ATTACHMENT_OPTIMAL};
    VkSubpassDescription subpass = {.colorAttachmentCount = 1, .pColorAttachments = &colour};
    const VkPipelineStageFlags drawing = VK_PIPELINE_STAGE_COLOR_ATTACHMENT_OUTPUT_BIT;
    const VkPipelineStageFlags copying = VK_PIPELINE_STAGE_TRANSFER_BIT;
    const VkAccessFlags drawn = VK_ACCESS_COLOR_ATTACHMENT_WRITE_BIT;
    VkSubpassDependency dependencies[] = {
        {VK_SUBPASS_EXTERNAL, 0, drawing | copying, drawing, drawn, drawn},
        {0, VK_SUBPASS_EXTERNAL, drawing, copying, drawn, VK_ACCESS_TRANSFER_READ_BIT},
    };
    VkRenderPassCreateInfo info = {VK_STRUCTURE_TYPE_RENDER_PASS_CREATE_INFO,
                                   next,
                                   0,
                                   1,
                                   &attachment,
                                   1,
                                   &subpass,
                                   2,
                                   dependencies};
    VkRenderPass pass;
    CHECK(vkCreateRenderPass(gpu->device, &info, NULL, &pass));
    return pass;
}

VkCommandBuffer gpu_begin(const Gpu *gpu) {
    VkCommandBufferAllocateInfo info = {VK_STRUCTURE_TYPE_COMMAND_BUFFER_ALLOCATE_INFO, NULL,
                                        gpu->pool, VK_COMMAND_BUFFER_LEVEL_PRIMARY, 1};
    VkCommandBuffer commands;
    CHECK(vkAllocateCommandBuffers(gpu->device, &info, &commands));
    VkCommandBufferBeginInfo begin = {VK_STRUCTURE_TYPE_COMMAND_BUFFER_BEGIN_INFO};
    CHECK(vkBeginCommandBuffer(commands, &begin));
    return commands;
}

void gpu_run(const Gpu *gpu, VkCommandBuffer commands) {
    CHECK(vkEndCommandBuffer(commands));
    VkSubmitInfo submit = {VK_STRUCTURE_TYPE_SUBMIT_INFO, .commandBufferCount = 1,
                           .pCommandBuffers = &commands};
    CHECK(vkQueueSubmit(gpu->queue, 1, &submit, VK_NULL_HANDLE));
    CHECK(vkQueueWaitIdle(gpu->queue));
}
