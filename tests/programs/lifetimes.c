#include "scenario.h"

#define CREATE_AND_DESTROY(Type, TYPE, ...)                                                        \
    do {                                                                                           \
        Vk##Type##CreateInfo info = {VK_STRUCTURE_TYPE_##TYPE##_CREATE_INFO, __VA_ARGS__};         \
        Vk##Type handle;                                                                           \
        CHECK(vkCreate##Type(gpu.device, &info, NULL, &handle));                                   \
        NAME(TYPE, handle, "Vk" #Type);                                                            \
        vkDestroy##Type(gpu.device, handle, NULL);                                                 \
    } while (0)

static VkDescriptorSetLayout make_set_layout(void) {
    VkDescriptorSetLayoutBinding binding = {0, VK_DESCRIPTOR_TYPE_SAMPLER, 1, VK_SHADER_STAGE_ALL};
    VkDescriptorSetLayoutCreateInfo info = {VK_STRUCTURE_TYPE_DESCRIPTOR_SET_LAYOUT_CREATE_INFO,
                                            NULL, 0, 1, &binding};
    VkDescriptorSetLayout layout;
    CHECK(vkCreateDescriptorSetLayout(gpu.device, &info, NULL, &layout));
    return layout;
}

static VkSampler make_sampler(void) {
    VkSamplerCreateInfo info = {VK_STRUCTURE_TYPE_SAMPLER_CREATE_INFO};
    VkSampler sampler;
    CHECK(vkCreateSampler(gpu.device, &info, NULL, &sampler));
    return sampler;
}

/* Each is named after its type. */
SCENARIO(many_types) {
    open_gpu(NULL);
    VkDescriptorSetLayout layout = make_set_layout();
    VkDescriptorUpdateTemplateEntry entry = {.descriptorCount = 1};
    CREATE_AND_DESTROY(Fence, FENCE, NULL);
    CREATE_AND_DESTROY(Semaphore, SEMAPHORE, NULL);
    CREATE_AND_DESTROY(Event, EVENT, NULL);
    CREATE_AND_DESTROY(Sampler, SAMPLER, NULL);
    CREATE_AND_DESTROY(PipelineCache, PIPELINE_CACHE, NULL);
    CREATE_AND_DESTROY(PipelineLayout, PIPELINE_LAYOUT, NULL);
    CREATE_AND_DESTROY(CommandPool, COMMAND_POOL, NULL);
    CREATE_AND_DESTROY(PrivateDataSlot, PRIVATE_DATA_SLOT, NULL);
    CREATE_AND_DESTROY(QueryPool, QUERY_POOL, .queryCount = 1);
    CREATE_AND_DESTROY(DescriptorUpdateTemplate, DESCRIPTOR_UPDATE_TEMPLATE,
                       .descriptorUpdateEntryCount = 1, .pDescriptorUpdateEntries = &entry,
                       .descriptorSetLayout = layout);
    vkDestroyDescriptorSetLayout(gpu.device, layout, NULL);
    vkDestroyBuffer(gpu.device, VK_NULL_HANDLE, NULL);
}

SCENARIO(equal_handles) {
    open_gpu(NULL);
    VkSampler first = make_sampler();
    EXPECT(make_sampler() == first);
    VkDescriptorSetLayout layout = make_set_layout();
    EXPECT((void *)layout == (void *)first);
    NAME(DESCRIPTOR_SET_LAYOUT, layout, "layout");
    vkDestroySampler(gpu.device, first, NULL);
}

/* Arguments: how many resets, and "destroy" or "leak" for the pools. */
SCENARIO(pools) {
    enum {
        SETS = 10
    };
    open_gpu(NULL);
    VkDescriptorSetLayout layouts[SETS] = {make_set_layout()};
    for (int i = 1; i < SETS; i++)
        layouts[i] = layouts[0];
    VkDescriptorPoolSize size = {VK_DESCRIPTOR_TYPE_SAMPLER, SETS};
    VkDescriptorPoolCreateInfo info = {VK_STRUCTURE_TYPE_DESCRIPTOR_POOL_CREATE_INFO,
                                       NULL,
                                       VK_DESCRIPTOR_POOL_CREATE_FREE_DESCRIPTOR_SET_BIT,
                                       SETS,
                                       1,
                                       &size};
    VkDescriptorPool pool;
    CHECK(vkCreateDescriptorPool(gpu.device, &info, NULL, &pool));
    VkDescriptorSetAllocateInfo all = {VK_STRUCTURE_TYPE_DESCRIPTOR_SET_ALLOCATE_INFO, NULL, pool,
                                       SETS, layouts};
    VkDescriptorSet sets[SETS];
    for (long i = 0; i < number_argument(0); i++) {
        CHECK(vkAllocateDescriptorSets(gpu.device, &all, sets));
        NAME(DESCRIPTOR_SET, sets[0], numbered("reset ", i));
        CHECK(vkResetDescriptorPool(gpu.device, pool, 0));
    }
    CHECK(vkAllocateDescriptorSets(gpu.device, &all, sets));
    NAME(DESCRIPTOR_SET, sets[3], "freed");
    CHECK(vkFreeDescriptorSets(gpu.device, pool, 2, (VkDescriptorSet[]){sets[3], VK_NULL_HANDLE}));
    gpu_begin(&gpu);
    vkDestroyDescriptorSetLayout(gpu.device, layouts[0], NULL);
    if (strcmp(arguments[1], "destroy") == 0)
        vkDestroyDescriptorPool(gpu.device, pool, NULL);
}

SCENARIO(failed_pipelines) {
    open_gpu(NULL);
    VkPipelineLayout layout = make_pipeline_layout();
    VkComputePipelineCreateInfo infos[] = {compute_info(make_shader("first"), layout),
                                           compute_info(make_shader("second"), layout),
                                           compute_info(make_shader("third"), layout)};
    infos[1].stage.pName = FAKE_FAILING_ENTRY;
    VkPipeline pipelines[3];
    EXPECT(vkCreateComputePipelines(gpu.device, VK_NULL_HANDLE, 3, infos, NULL, pipelines) < 0);
}

SCENARIO(deferred_pipelines) {
    open_gpu(&(GpuOptions){
        .device_extensions = {"VK_KHR_deferred_host_operations", "VK_KHR_ray_tracing_pipeline"}});
    VkDeferredOperationKHR operation;
    CHECK(DEVICE_FUNCTION(&gpu, vkCreateDeferredOperationKHR)(gpu.device, NULL, &operation));
    VkPipelineShaderStageCreateInfo stage = compute_info(make_shader("sun.rgen"), NULL).stage;
    VkRayTracingPipelineCreateInfoKHR infos[2] = {
        {VK_STRUCTURE_TYPE_RAY_TRACING_PIPELINE_CREATE_INFO_KHR, .stageCount = 1,
         .pStages = &stage}};
    infos[1] = infos[0];
    VkPipeline pipelines[2];
    EXPECT(DEVICE_FUNCTION(&gpu, vkCreateRayTracingPipelinesKHR)(
               gpu.device, operation, VK_NULL_HANDLE, 2, infos, NULL, pipelines) ==
           VK_OPERATION_DEFERRED_KHR);
    while (DEVICE_FUNCTION(&gpu, vkDeferredOperationJoinKHR)(gpu.device, operation) != VK_SUCCESS)
        DEVICE_FUNCTION(&gpu, vkGetDeferredOperationResultKHR)(gpu.device, operation);
    CHECK(DEVICE_FUNCTION(&gpu, vkGetDeferredOperationResultKHR)(gpu.device, operation));
    NAME(PIPELINE, pipelines[1], "traced");
    vkDestroyPipeline(gpu.device, pipelines[1], NULL);
    DEVICE_FUNCTION(&gpu, vkDestroyDeferredOperationKHR)(gpu.device, operation, NULL);
}

SCENARIO(flagged_queue) {
    open_gpu(&(GpuOptions){.queue_flags = VK_DEVICE_QUEUE_CREATE_PROTECTED_BIT});
    VkDeviceQueueInfo2 again = {VK_STRUCTURE_TYPE_DEVICE_QUEUE_INFO_2, NULL,
                                VK_DEVICE_QUEUE_CREATE_PROTECTED_BIT};
    vkGetDeviceQueue2(gpu.device, &again, &gpu.queue);
    NAME(QUEUE, gpu.queue, "protected");
}

SCENARIO(future_extension) {
    typedef VkResult (*PFN_vkCreateAnythingFAKE)(VkDevice, uint64_t *);
    open_gpu(&(GpuOptions){.device_extensions = {FAKE_FUTURE_EXTENSION}});
    uint64_t handles[3];
    for (int i = 0; i < 3; i++)
        CHECK(DEVICE_FUNCTION(&gpu, vkCreateAnythingFAKE)(gpu.device, &handles[i]));
    set_name(FAKE_FUTURE_OBJECT_TYPE, handles[0], "new type");
    NAME(IMAGE, handles[1], "old type");
    vkDestroyImage(gpu.device, (VkImage)handles[1], NULL);
    vkDestroyImage(gpu.device, (VkImage)handles[2], NULL);
}

/* The first GPU is used through two instances. */
SCENARIO(twin_gpus) {
    const int twins[] = {0, 1, 0};
    Gpu opened[3] = {{0}};
    VkDeviceMemory memories[3];
    for (int i = 0; i < 3; i++) {
        VkPhysicalDevice both[2];
        gpu_open_instance(&gpu, NULL);
        CHECK(vkEnumeratePhysicalDevices(gpu.instance, &(uint32_t){2}, both));
        gpu.physical_device = both[twins[i]];
        gpu_open_device(&gpu, NULL);
        memories[i] = make_memory(1024 << i, NULL);
        opened[i] = gpu;
    }
    for (int i = 0; i < 3; i++) {
        gpu = opened[i];
        vkFreeMemory(gpu.device, memories[i], NULL);
        close_gpu();
    }
}

SCENARIO(two_devices) {
    open_gpu(NULL);
    Gpu first = gpu;
    VkBuffer kept = make_buffer(1, "of the first");
    gpu_open_device(&gpu, NULL);
    make_buffer(2, "of the second");
    gpu_close_device(&gpu);
    gpu = first;
    vkDestroyBuffer(gpu.device, kept, NULL);
    close_gpu();
    open_gpu(NULL);
    vkDestroyBuffer(gpu.device, make_buffer(3, "of a later instance"), NULL);
}

SCENARIO(leaked_device) {
    open_gpu(NULL);
    make_buffer(1, "orphan");
    gpu.device = VK_NULL_HANDLE;
}

/* 1 MiB: two textures, an alias of one, a mesh, an unnamed buffer, and room. Then less. */
SCENARIO(suballocation) {
    const VkDeviceSize kib = 1024;
    open_gpu(NULL);
    VkDeviceMemory pool = make_memory(1024 * kib, NULL);
    struct {
        const char *name;
        VkDeviceSize offset, size;
    } parts[] = {{"level/textures/wall", 0, 256},
                 {"level/textures/floor", 256, 128},
                 {"scratch", 0, 64},
                 {"level/mesh", 512, 32},
                 {NULL, 768, 16}};
    VkBuffer buffers[5];
    for (int i = 0; i < 5; i++) {
        buffers[i] = make_buffer(parts[i].size * kib, parts[i].name);
        CHECK(vkBindBufferMemory(gpu.device, buffers[i], pool, parts[i].offset * kib));
    }
    vkFreeMemory(gpu.device, make_memory(512 * kib, "staging"), NULL);
    for (int i = 1; i < 5; i++)
        vkDestroyBuffer(gpu.device, buffers[i], NULL);
}

SCENARIO(disjoint_planes) {
    open_gpu(NULL);
    VkImageCreateInfo info = gpu_image_info(VK_FORMAT_G8_B8R8_2PLANE_420_UNORM, 64, 0);
    info.flags = VK_IMAGE_CREATE_DISJOINT_BIT;
    VkImage image;
    CHECK(vkCreateImage(gpu.device, &info, NULL, &image));
    for (int i = 0; i < 2; i++) {
        VkBindImagePlaneMemoryInfo plane = {VK_STRUCTURE_TYPE_BIND_IMAGE_PLANE_MEMORY_INFO, NULL,
                                            VK_IMAGE_ASPECT_PLANE_0_BIT << i};
        VkBindImageMemoryInfo bind = {VK_STRUCTURE_TYPE_BIND_IMAGE_MEMORY_INFO, &plane, image,
                                      make_memory(4096, NULL)};
        CHECK(vkBindImageMemory2(gpu.device, 1, &bind));
    }
}
