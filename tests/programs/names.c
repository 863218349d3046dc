#include "scenario.h"

SCENARIO(renames) {
    open_gpu(NULL);
    char *text = strdup("copied");
    make_buffer(1, text);
    memset(text, 'x', strlen(text));
    free(text);
    NAME(BUFFER, make_buffer(2, "A"), "B");
    VkBuffer emptied = make_buffer(3, "A");
    NAME(BUFFER, emptied, "B");
    NAME(BUFFER, emptied, "");
    NAME(BUFFER, make_buffer(4, "A"), NULL);
}

/* Until the driver gives a handle again. */
SCENARIO(reused_handle) {
    open_gpu(NULL);
    for (int attempt = 0; attempt < 1000; attempt++) {
        VkBuffer first = make_buffer(1, "first");
        vkDestroyBuffer(gpu.device, first, NULL);
        VkBuffer second = make_buffer(2, NULL);
        if (second == first)
            return;
        vkDestroyBuffer(gpu.device, second, NULL);
    }
}

SCENARIO(rerecorded) {
    open_gpu(NULL);
    VkCommandBuffer commands = gpu_begin(&gpu);
    NAME(COMMAND_BUFFER, commands, "kept");
    gpu_run(&gpu, commands);
    CHECK(vkResetCommandBuffer(commands, 0));
    CHECK(vkResetCommandPool(gpu.device, gpu.pool, 0));
    VkCommandBufferBeginInfo begin = {VK_STRUCTURE_TYPE_COMMAND_BUFFER_BEGIN_INFO};
    CHECK(vkBeginCommandBuffer(commands, &begin));
    gpu_run(&gpu, commands);
}

/* A leaked buffer for each argument, whose size is its position. */
SCENARIO(given_names) {
    open_gpu(NULL);
    for (int i = 0; arguments[i]; i++)
        make_buffer((VkDeviceSize)i + 1, arguments[i]);
}

/* One buffer with a name of that length is destroyed, and one leaks. */
SCENARIO(long_name) {
    open_gpu(NULL);
    size_t length = (size_t)number_argument(0);
    char *name = calloc(length + 1, 1);
    for (size_t i = 0; i < length; i++)
        name[i] = (char)('a' + i % 26);
    vkDestroyBuffer(gpu.device, make_buffer(1, name), NULL);
    make_buffer(2, name);
    free(name);
}

/* The loader treats these differently by where the function came from. */
SCENARIO(instance_level_names) {
    open_gpu(NULL);
    VkDebugUtilsMessengerEXT messenger = make_messenger(printer_info("", INFO, PERFORMANCE), NULL);
    PFN_vkSetDebugUtilsObjectNameEXT set =
        strcmp(arguments[0], "device") == 0 ? DEVICE_FUNCTION(&gpu, vkSetDebugUtilsObjectNameEXT)
                                            : INSTANCE_FUNCTION(&gpu, vkSetDebugUtilsObjectNameEXT);
    const VkStructureType naming = VK_STRUCTURE_TYPE_DEBUG_UTILS_OBJECT_NAME_INFO_EXT;
    VkDebugUtilsObjectNameInfoEXT names[] = {
        {naming, NULL, VK_OBJECT_TYPE_INSTANCE, (uint64_t)gpu.instance, "the instance"},
        {naming, NULL, VK_OBJECT_TYPE_PHYSICAL_DEVICE, (uint64_t)gpu.physical_device,
         "the adapter"},
        {naming, NULL, VK_OBJECT_TYPE_DEBUG_UTILS_MESSENGER_EXT, (uint64_t)messenger,
         "the messenger"},
        {naming, NULL, VK_OBJECT_TYPE_DEVICE, (uint64_t)gpu.device, "the device"},
    };
    for (size_t i = 0; i < sizeof names / sizeof *names; i++)
        CHECK(set(gpu.device, &names[i]));
    destroy_messenger(messenger, NULL);
}

SCENARIO(extension_not_enabled) {
    open_gpu(&(GpuOptions){.without_debug_utils = true});
    VkBuffer buffer = make_buffer(1, NULL);
    VkDebugUtilsObjectNameInfoEXT info = {VK_STRUCTURE_TYPE_DEBUG_UTILS_OBJECT_NAME_INFO_EXT, NULL,
                                          VK_OBJECT_TYPE_BUFFER, (uint64_t)buffer, "anyway"};
    CHECK(DEVICE_FUNCTION(&gpu, vkSetDebugUtilsObjectNameEXT)(gpu.device, &info));
}

SCENARIO(relatives) {
    open_gpu(NULL);
    VkImage image = make_image(64, NULL);
    CHECK(vkBindImageMemory(gpu.device, image, make_memory(1 << 16, NULL), 0));
    VkImageViewCreateInfo view_info = gpu_view_info(image, VK_FORMAT_R8G8B8A8_UNORM);
    VkImageView views[2];
    CHECK(vkCreateImageView(gpu.device, &view_info, NULL, &views[0]));
    CHECK(vkCreateImageView(gpu.device, &view_info, NULL, &views[1]));
    NAME(IMAGE, image, "Albedo"); /* after its relatives were made */
    NAME(IMAGE_VIEW, views[1], "Own name");

    VkBuffer buffer = make_buffer(256, "Texels");
    VkDeviceMemory shared = make_memory(1024, NULL);
    CHECK(vkBindBufferMemory(gpu.device, make_buffer(16, "Small"), shared, 512));
    CHECK(vkBindBufferMemory(gpu.device, buffer, shared, 0));
    VkBufferViewCreateInfo texels = {VK_STRUCTURE_TYPE_BUFFER_VIEW_CREATE_INFO,
                                     NULL,
                                     0,
                                     buffer,
                                     VK_FORMAT_R32_UINT,
                                     0,
                                     VK_WHOLE_SIZE};
    VkBufferView buffer_view;
    CHECK(vkCreateBufferView(gpu.device, &texels, NULL, &buffer_view));
}

SCENARIO(shader_names) {
    open_gpu(NULL);
    VkPipelineLayout layout = make_pipeline_layout();
    VkComputePipelineCreateInfo infos[] = {compute_info(make_shader("blur.comp"), layout),
                                           compute_info(make_shader(NULL), layout)};
    VkDebugUtilsObjectNameInfoEXT chained = {VK_STRUCTURE_TYPE_DEBUG_UTILS_OBJECT_NAME_INFO_EXT,
                                             .pObjectName = "chained.comp"};
    infos[1].stage.pNext = &chained;
    VkPipeline pipelines[2];
    CHECK(vkCreateComputePipelines(gpu.device, VK_NULL_HANDLE, 2, infos, NULL, pipelines));
    vkDestroyShaderModule(gpu.device, infos[0].stage.module, NULL);
    vkDestroyShaderModule(gpu.device, infos[1].stage.module, NULL);
    /* Enough history to push the modules' records out of a small capture. */
    for (int i = 0; i < 5000; i++)
        vkDestroyBuffer(gpu.device, make_buffer(1, NULL), NULL);
}

/* Each argument becomes a leaked buffer's name and earlier name, a tag, a label and a message. */
SCENARIO(text_everywhere) {
    open_gpu(NULL);
    NAME(QUEUE, gpu.queue, arguments[0]);
    VkCommandBuffer commands = gpu_begin(&gpu);
    for (char **text = arguments; *text; text++) {
        VkBuffer buffer = make_buffer(4096, arguments[0]);
        CHECK(vkBindBufferMemory(gpu.device, buffer, make_memory(4096, NULL), 0));
        NAME(BUFFER, buffer, "interim");
        NAME(BUFFER, buffer, *text);
        VkDebugUtilsObjectTagInfoEXT tag = {VK_STRUCTURE_TYPE_DEBUG_UTILS_OBJECT_TAG_INFO_EXT,
                                            NULL,
                                            VK_OBJECT_TYPE_BUFFER,
                                            (uint64_t)buffer,
                                            1,
                                            strlen(*text),
                                            *text};
        CHECK(DEVICE_FUNCTION(&gpu, vkSetDebugUtilsObjectTagEXT)(gpu.device, &tag));
        begin_label(commands, *text);
        end_label(commands);
        VkDebugUtilsMessengerCallbackDataEXT data =
            message_data(*text, 1, &(VkDebugUtilsObjectNameInfoEXT)MENTION(BUFFER, buffer));
        data.pMessage = *text;
        send_message(ERROR, GENERAL, data);
    }
    gpu_run(&gpu, commands);
}

/* One buffer for each line of standard input, named by it. */
SCENARIO(names_from_input) {
    open_gpu(NULL);
    announce("ready");
    for (char line[256]; fgets(line, sizeof line, stdin);) {
        line[strcspn(line, "\n")] = '\0';
        make_buffer(64, line);
    }
}

SCENARIO(many_named) {
    open_gpu(NULL);
    for (long i = 0; i < number_argument(0); i++)
        make_buffer(64, numbered("level/props/crate ", i));
}
