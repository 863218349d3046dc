/* Work with few labels or none, for --passes. */
#include "scenario.h"

#include <dlfcn.h>

enum {
    SIDE = 16
};

static const VkFormat format = VK_FORMAT_R8G8B8A8_UNORM;
static const VkImageUsageFlags usage =
    VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT | VK_IMAGE_USAGE_TRANSFER_SRC_BIT;
static const VkRect2D area = {.extent = {SIDE, SIDE}};

static VkCommandBuffer begin_new(VkCommandBufferLevel level) {
    VkCommandBuffer commands = make_commands(level, NULL);
    begin_commands(commands, 0);
    return commands;
}

static VkImageView view_of(VkImage image, uint32_t layers) {
    VkImageViewCreateInfo info = gpu_view_info(image, format);
    info.viewType = layers > 1 ? VK_IMAGE_VIEW_TYPE_2D_ARRAY : VK_IMAGE_VIEW_TYPE_2D;
    info.subresourceRange.layerCount = layers;
    VkImageView view;
    CHECK(vkCreateImageView(gpu.device, &info, NULL, &view));
    return view;
}

/* With a command buffer, the image is made ready for dynamic rendering there. */
static VkImageView make_target(const char *name, uint32_t layers, VkCommandBuffer commands) {
    VkImageCreateInfo info = gpu_image_info(format, SIDE, usage);
    info.arrayLayers = layers;
    VkImage image;
    CHECK(vkCreateImage(gpu.device, &info, NULL, &image));
    if (name)
        NAME(IMAGE, image, name);
    VkMemoryAllocateInfo allocation = gpu_image_memory_info(&gpu, image);
    VkDeviceMemory memory;
    CHECK(vkAllocateMemory(gpu.device, &allocation, NULL, &memory));
    CHECK(vkBindImageMemory(gpu.device, image, memory, 0));
    VkImageMemoryBarrier barrier = {.sType = VK_STRUCTURE_TYPE_IMAGE_MEMORY_BARRIER,
                                    .dstAccessMask = VK_ACCESS_COLOR_ATTACHMENT_WRITE_BIT,
                                    .newLayout = VK_IMAGE_LAYOUT_COLOR_ATTACHMENT_OPTIMAL,
                                    .image = image,
                                    .subresourceRange = {.aspectMask = VK_IMAGE_ASPECT_COLOR_BIT,
                                                         .levelCount = 1,
                                                         .layerCount = layers}};
    if (commands)
        vkCmdPipelineBarrier(commands, VK_PIPELINE_STAGE_TOP_OF_PIPE_BIT,
                             VK_PIPELINE_STAGE_COLOR_ATTACHMENT_OUTPUT_BIT, 0, 0, NULL, 0, NULL, 1,
                             &barrier);
    return view_of(image, layers);
}

static void begin_rendering(VkCommandBuffer commands, VkImageView view, VkRenderingFlags flags,
                            uint32_t views) {
    VkRenderingAttachmentInfo color = {.sType = VK_STRUCTURE_TYPE_RENDERING_ATTACHMENT_INFO,
                                       .imageView = view,
                                       .imageLayout = VK_IMAGE_LAYOUT_COLOR_ATTACHMENT_OPTIMAL,
                                       .loadOp = VK_ATTACHMENT_LOAD_OP_CLEAR};
    vkCmdBeginRendering(commands, &(VkRenderingInfo){.sType = VK_STRUCTURE_TYPE_RENDERING_INFO,
                                                     .flags = flags,
                                                     .renderArea = area,
                                                     .layerCount = 1,
                                                     .viewMask = views,
                                                     .colorAttachmentCount = view ? 1 : 0,
                                                     .pColorAttachments = &color});
}

/* Returns the render pass that it has begun. */
static VkRenderPass begin_render_pass(VkCommandBuffer commands, VkImageView view, bool is_imageless,
                                      VkSubpassContents contents, const char *name) {
    VkRenderPass pass = gpu_render_pass(&gpu, format, NULL);
    if (name)
        NAME(RENDER_PASS, pass, name);
    VkFramebufferAttachmentImageInfo image = {
        .sType = VK_STRUCTURE_TYPE_FRAMEBUFFER_ATTACHMENT_IMAGE_INFO,
        .usage = usage,
        .width = SIDE,
        .height = SIDE,
        .layerCount = 1,
        .viewFormatCount = 1,
        .pViewFormats = &format};
    VkFramebufferAttachmentsCreateInfo images = {
        .sType = VK_STRUCTURE_TYPE_FRAMEBUFFER_ATTACHMENTS_CREATE_INFO,
        .attachmentImageInfoCount = 1,
        .pAttachmentImageInfos = &image};
    /* An imageless framebuffer's attachments must not be read. */
    VkFramebufferCreateInfo info = {.sType = VK_STRUCTURE_TYPE_FRAMEBUFFER_CREATE_INFO,
                                    .pNext = is_imageless ? &images : NULL,
                                    .flags = is_imageless ? VK_FRAMEBUFFER_CREATE_IMAGELESS_BIT : 0,
                                    .renderPass = pass,
                                    .attachmentCount = 1,
                                    .pAttachments = is_imageless ? (const VkImageView *)8 : &view,
                                    .width = SIDE,
                                    .height = SIDE,
                                    .layers = 1};
    VkRenderPassAttachmentBeginInfo given = {
        .sType = VK_STRUCTURE_TYPE_RENDER_PASS_ATTACHMENT_BEGIN_INFO,
        .attachmentCount = 1,
        .pAttachments = &view};
    VkRenderPassBeginInfo begin = {.sType = VK_STRUCTURE_TYPE_RENDER_PASS_BEGIN_INFO,
                                   .pNext = is_imageless ? &given : NULL,
                                   .renderPass = pass,
                                   .renderArea = area,
                                   .clearValueCount = 1,
                                   .pClearValues = &(VkClearValue){.color.float32 = {0}}};
    CHECK(vkCreateFramebuffer(gpu.device, &info, NULL, &begin.framebuffer));
    vkCmdBeginRenderPass(commands, &begin, contents);
    return pass;
}

static void bind_new_pipeline(VkCommandBuffer commands, VkPipelineBindPoint point, const char *name,
                              const char *shader) {
    VkComputePipelineCreateInfo info = compute_info(make_shader(shader), make_pipeline_layout());
    VkPipeline pipeline;
    CHECK(vkCreateComputePipelines(gpu.device, VK_NULL_HANDLE, 1, &info, NULL, &pipeline));
    if (name)
        NAME(PIPELINE, pipeline, name);
    vkCmdBindPipeline(commands, point, pipeline);
}

static void dispatch(VkCommandBuffer commands, const char *name, const char *shader,
                     uint32_t size) {
    bind_new_pipeline(commands, VK_PIPELINE_BIND_POINT_COMPUTE, name, shader);
    vkCmdDispatch(commands, size, 1, 1);
}

static void record_render_passes(VkCommandBuffer commands) {
    const VkSubpassContents plain = VK_SUBPASS_CONTENTS_INLINE;
    begin_render_pass(commands, make_target("Albedo", 1, NULL), false, plain, "not this");
    labelled_work(commands, "Sky", 0);
    vkCmdEndRenderPass(commands);
    begin_render_pass(commands, make_target("Imageless", 1, NULL), true, plain, NULL);
    vkCmdEndRenderPass(commands);
    begin_render_pass(commands, make_target(NULL, 1, NULL), false, plain, "Named Pass");
    vkCmdEndRenderPass(commands);
    begin_render_pass(commands, make_target(NULL, 1, NULL), false, plain, NULL);
    vkCmdEndRenderPass(commands);

    VkCommandBufferInheritanceInfo inherited = {
        .sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_INHERITANCE_INFO,
        .renderPass = begin_render_pass(commands, make_target("Threaded", 1, NULL), false,
                                        VK_SUBPASS_CONTENTS_SECONDARY_COMMAND_BUFFERS, NULL)};
    VkCommandBuffer secondary = make_commands(VK_COMMAND_BUFFER_LEVEL_SECONDARY, NULL);
    CHECK(vkBeginCommandBuffer(
        secondary,
        &(VkCommandBufferBeginInfo){.sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_BEGIN_INFO,
                                    .flags = VK_COMMAND_BUFFER_USAGE_RENDER_PASS_CONTINUE_BIT,
                                    .pInheritanceInfo = &inherited}));
    labelled_work(secondary, "Chunk", 0);
    CHECK(vkEndCommandBuffer(secondary));
    vkCmdExecuteCommands(commands, 1, &secondary);
    vkCmdEndRenderPass(commands);
}

/* It is valid on a real driver, and leaves its objects to the end of the process. */
SCENARIO(passes_of_every_kind) {
    VkPhysicalDeviceVulkan11Features first = {
        .sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_1_FEATURES, .multiview = VK_TRUE};
    VkPhysicalDeviceVulkan12Features second = {
        .sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_2_FEATURES,
        .pNext = &first,
        .imagelessFramebuffer = VK_TRUE};
    VkPhysicalDeviceVulkan13Features third = {
        .sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_3_FEATURES,
        .pNext = &second,
        .dynamicRendering = VK_TRUE};
    open_gpu(&(GpuOptions){.device_next = &third});
    VkCommandBuffer secondary = begin_new(VK_COMMAND_BUFFER_LEVEL_SECONDARY);
    dispatch(secondary, NULL, "cull.comp", 1);
    add_work(secondary, 1);
    CHECK(vkEndCommandBuffer(secondary));

    VkCommandBuffer commands = begin_new(VK_COMMAND_BUFFER_LEVEL_PRIMARY);
    begin_label(commands, "Frame");
    add_work(commands, 2);
    vkCmdExecuteCommands(commands, 1, &secondary);
    dispatch(commands, "Blur 3", "not this", 1);
    dispatch(commands, NULL, NULL, 1);
    record_render_passes(commands);
    begin_rendering(commands, make_target("Eyes", 2, commands), 0, 3);
    vkCmdEndRendering(commands);
    VkImageView split = make_target("Split", 1, commands);
    begin_rendering(commands, split, VK_RENDERING_SUSPENDING_BIT, 0);
    vkCmdEndRendering(commands);
    CHECK(vkEndCommandBuffer(commands));

    VkCommandBuffer next = begin_new(VK_COMMAND_BUFFER_LEVEL_PRIMARY);
    begin_rendering(next, split, VK_RENDERING_RESUMING_BIT, 0);
    vkCmdEndRendering(next);
    end_label(next);
    add_work(next, 1);
    CHECK(vkEndCommandBuffer(next));
    for (int round = 0; round < 2; round++) {
        SUBMIT(commands, next);
        CHECK(vkQueueWaitIdle(gpu.queue));
    }
    exit(0);
}

/* The scenarios from here on are for the fake driver, where work takes as long as it is told to. */

static void draw(VkCommandBuffer commands, uint32_t ns) {
    vkCmdDraw(commands, ns, 1, 0, 0);
}

static void copy(VkCommandBuffer commands, uint64_t ns) {
    vkCmdUpdateBuffer(commands, VK_NULL_HANDLE, 0, sizeof(FakeWork), &(FakeWork){.ns = ns});
}

/* "Before" comes from another submission and ends in the pass. "After" begins in it. */
SCENARIO(passes_that_labels_cross) {
    open_gpu(NULL);
    VkCommandBuffer first = gpu_begin(&gpu);
    begin_label(first, "Before");
    gpu_run(&gpu, first);
    VkCommandBuffer commands = gpu_begin(&gpu);
    begin_rendering(commands, view_of(make_image(SIDE, "Scene"), 1), 0, 0);
    draw(commands, 10);
    end_label(commands);
    draw(commands, 200);
    begin_label(commands, "Whole");
    draw(commands, 3000);
    end_label(commands);
    begin_label(commands, "After");
    draw(commands, 40000);
    insert_label(commands, "Here");
    vkCmdEndRendering(commands);
    dispatch(commands, "Scene", NULL, 500000);

    VkDebugUtilsMessengerEXT messenger = make_messenger(printer_info("m", ERROR, GENERAL), NULL);
    VkDebugUtilsObjectNameInfoEXT object = MENTION(COMMAND_BUFFER, commands);
    copy(commands, 6000000);
    send_message(ERROR, GENERAL, message_data("asked", 1, &object));
    destroy_messenger(messenger, NULL);
    gpu_run(&gpu, commands);
    VkCommandBuffer last = gpu_begin(&gpu);
    end_label(last);
    gpu_run(&gpu, last);
    exit(0);
}

SCENARIO(passes_with_no_labels) {
    open_gpu(&(GpuOptions){
        .instance_extensions = {"VK_KHR_surface", "VK_EXT_headless_surface"},
        .device_extensions = {VK_KHR_SWAPCHAIN_EXTENSION_NAME, "VK_KHR_ray_tracing_pipeline"}});
    VkSwapchainCreateInfoKHR info = {.sType = VK_STRUCTURE_TYPE_SWAPCHAIN_CREATE_INFO_KHR};
    VkHeadlessSurfaceCreateInfoEXT surface = {
        .sType = VK_STRUCTURE_TYPE_HEADLESS_SURFACE_CREATE_INFO_EXT};
    CHECK(INSTANCE_FUNCTION(&gpu, vkCreateHeadlessSurfaceEXT)(gpu.instance, &surface, NULL,
                                                              &info.surface));
    VkSwapchainKHR swapchain;
    CHECK(vkCreateSwapchainKHR(gpu.device, &info, NULL, &swapchain));
    VkImage images[FAKE_SWAPCHAIN_IMAGES];
    CHECK(
        vkGetSwapchainImagesKHR(gpu.device, swapchain, &(uint32_t){FAKE_SWAPCHAIN_IMAGES}, images));
    VkCommandBuffer commands = gpu_begin(&gpu);
    copy(commands, 100);
    vkCmdPipelineBarrier(commands, 1, 1, 0, 0, NULL, 0, NULL, 0, NULL);
    copy(commands, 200);
    bind_new_pipeline(commands, VK_PIPELINE_BIND_POINT_RAY_TRACING_KHR, "Reflections", NULL);
    dispatch(commands, "Blur", NULL, 1000);
    vkCmdDispatch(commands, 2000, 1, 1);
    DEVICE_FUNCTION(&gpu, vkCmdTraceRaysKHR)(commands, NULL, NULL, NULL, NULL, 4000, 1, 1);
    for (int i = 0; i < FAKE_SWAPCHAIN_IMAGES; i++) {
        begin_rendering(commands, view_of(images[i], 1), 0, 0);
        draw(commands, 5000);
        vkCmdEndRendering(commands);
    }
    vkCmdUpdateBuffer(commands, VK_NULL_HANDLE, 0, sizeof(FakeWork),
                      &(FakeWork){.ns = 600, .loses_device = arguments[0] != NULL});
    dispatch(commands, "Post", NULL, 7000);
    CHECK(vkEndCommandBuffer(commands));
    SUBMIT(commands);
    exit(vkQueueWaitIdle(gpu.queue) == VK_SUCCESS ? 0 : 3);
}

/* One dispatch of a shader object, in a protected command buffer. */
SCENARIO(passes_that_are_protected) {
    typedef VkResult Create(VkDevice, uint32_t, const void *, const void *, uint64_t *);
    typedef void Bind(VkCommandBuffer, uint32_t, const VkShaderStageFlagBits *, const uint64_t *);
    const VkObjectType shader_type = (VkObjectType)1000482000;
    const uint64_t empty_info[16] = {0};
    open_gpu(NULL);
    uint64_t shader;
    CHECK(((Create *)vkGetDeviceProcAddr(gpu.device, "vkCreateShadersEXT"))(
        gpu.device, 1, empty_info, NULL, &shader));
    set_name(shader_type, shader, "Decrypt");
    VkCommandPoolCreateInfo pool = {.sType = VK_STRUCTURE_TYPE_COMMAND_POOL_CREATE_INFO,
                                    .flags = VK_COMMAND_POOL_CREATE_PROTECTED_BIT};
    CHECK(vkCreateCommandPool(gpu.device, &pool, NULL, &gpu.pool));
    VkCommandBuffer commands = gpu_begin(&gpu);
    const VkShaderStageFlagBits stage = VK_SHADER_STAGE_COMPUTE_BIT;
    ((Bind *)vkGetDeviceProcAddr(gpu.device, "vkCmdBindShadersEXT"))(commands, 1, &stage, &shader);
    vkCmdDispatch(commands, 1000, 1, 1);
    gpu_run(&gpu, commands);
    exit(0);
}

/* Prints the commands whose function lies in the layer. */
SCENARIO(hooked_commands) {
    open_gpu(NULL);
    for (char **name = arguments; *name; name++) {
        Dl_info place;
        EXPECT(dladdr((void *)(uintptr_t)vkGetDeviceProcAddr(gpu.device, *name), &place));
        if (strstr(place.dli_fname, "VkLayer_gpunames"))
            puts(*name);
    }
}
