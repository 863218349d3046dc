/* Objects that are only a handle. */
#include "driver.h"

enum {
    SHARED_HANDLE = 0x5a5a0,
    FIRST_SWAPCHAIN_IMAGE = 0x77000
};

static uint64_t new_handle(void) {
    static uint64_t last = 0x100000;
    return __atomic_add_fetch(&last, 0x10, __ATOMIC_RELAXED);
}

static VkResult create(VkDevice device, const void *info, const void *allocator, uint64_t *handle) {
    *handle = new_handle();
    return VK_SUCCESS;
}

/* One value for every object of these types, as the spec allows. */
static VkResult create_shared(VkDevice device, const void *info, const void *allocator,
                              uint64_t *handle) {
    *handle = SHARED_HANDLE;
    return VK_SUCCESS;
}

static VkResult create_anything(VkDevice device, uint64_t *handle) {
    return create(device, NULL, NULL, handle);
}

static VkResult create_shaders(VkDevice device, uint32_t count, const void *infos,
                               const void *allocator, uint64_t *handles) {
    while (count--)
        handles[count] = new_handle();
    return VK_SUCCESS;
}

static VkResult succeed(void) {
    return VK_SUCCESS;
}

static void image_needs(VkDevice device, VkImage image, VkMemoryRequirements *needs) {
    *needs = (VkMemoryRequirements){4096, 256, 3};
}

static void image_needs_2(VkDevice device, const VkImageMemoryRequirementsInfo2 *info,
                          VkMemoryRequirements2 *needs) {
    const VkImagePlaneMemoryRequirementsInfo *plane = info->pNext;
    image_needs(device, info->image, &needs->memoryRequirements);
    if (plane && plane->planeAspect != VK_IMAGE_ASPECT_PLANE_0_BIT)
        needs->memoryRequirements.size /= 2;
}

/* Every swapchain has the same images. */
static VkResult swapchain_images(VkDevice device, VkSwapchainKHR swapchain, uint32_t *count,
                                 uint64_t *out) {
    uint64_t images[FAKE_SWAPCHAIN_IMAGES];
    for (int i = 0; i < FAKE_SWAPCHAIN_IMAGES; i++)
        images[i] = FIRST_SWAPCHAIN_IMAGE + i;
    return fake_enumerate(images, FAKE_SWAPCHAIN_IMAGES, sizeof *images, count, out);
}

static VkResult create_compute_pipelines(VkDevice device, VkPipelineCache cache, uint32_t count,
                                         const VkComputePipelineCreateInfo *infos,
                                         const void *allocator, uint64_t *pipelines) {
    VkResult result = VK_SUCCESS;
    for (uint32_t i = 0; i < count; i++) {
        pipelines[i] = strcmp(infos[i].stage.pName, FAKE_FAILING_ENTRY) == 0 ? 0 : new_handle();
        if (!pipelines[i])
            result = VK_ERROR_OUT_OF_DEVICE_MEMORY;
    }
    return result;
}

typedef struct Deferred {
    uint64_t *pipelines;
    uint32_t count;
} Deferred;

static VkResult create_deferred(VkDevice device, const void *allocator, Deferred **operation) {
    *operation = calloc(1, sizeof **operation);
    return VK_SUCCESS;
}

static void destroy_deferred(VkDevice device, Deferred *operation) {
    free(operation);
}

static VkResult create_ray_pipelines(VkDevice device, Deferred *operation, VkPipelineCache cache,
                                     uint32_t count, const void *infos, const void *allocator,
                                     uint64_t *pipelines) {
    operation->pipelines = pipelines;
    operation->count = count;
    return VK_OPERATION_DEFERRED_KHR;
}

/* One pipeline for each call. */
static VkResult join_deferred(VkDevice device, Deferred *operation) {
    if (operation->count)
        operation->pipelines[--operation->count] = new_handle();
    return operation->count ? VK_THREAD_IDLE_KHR : VK_SUCCESS;
}

static VkResult deferred_result(VkDevice device, const Deferred *operation) {
    return operation->count ? VK_NOT_READY : VK_SUCCESS;
}

#define PLAIN(type) FAKE(vkCreate##type, create), FAKE(vkDestroy##type, succeed)
#define SHARED(type) FAKE(vkCreate##type, create_shared), FAKE(vkDestroy##type, succeed)

const FakeFunction fake_object_functions[] = {
    PLAIN(Image),
    PLAIN(ImageView),
    PLAIN(ShaderModule),
    PLAIN(PipelineLayout),
    PLAIN(SwapchainKHR),
    SHARED(Sampler),
    SHARED(DescriptorSetLayout),
    FAKE(vkCreateShadersEXT, create_shaders),
    FAKE(vkCreateAnythingFAKE, create_anything),
    FAKE(vkGetImageMemoryRequirements, image_needs),
    FAKE(vkGetImageMemoryRequirements2, image_needs_2),
    FAKE(vkBindImageMemory, succeed),
    FAKE(vkBindImageMemory2, succeed),
    FAKE(vkGetSwapchainImagesKHR, swapchain_images),
    FAKE(vkQueuePresentKHR, succeed),
    FAKE(vkCreateComputePipelines, create_compute_pipelines),
    FAKE(vkCreateRayTracingPipelinesKHR, create_ray_pipelines),
    FAKE(vkDestroyPipeline, succeed),
    FAKE(vkCreateDeferredOperationKHR, create_deferred),
    FAKE(vkDestroyDeferredOperationKHR, destroy_deferred),
    FAKE(vkDeferredOperationJoinKHR, join_deferred),
    FAKE(vkGetDeferredOperationResultKHR, deferred_result),
    {NULL},
};
