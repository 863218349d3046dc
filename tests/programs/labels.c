#include "scenario.h"

#define PRIMARY VK_COMMAND_BUFFER_LEVEL_PRIMARY

/* Each word is "+name" to begin, "-" to end, or a name to insert. */
static VkCommandBuffer record(VkCommandBufferLevel level, const char *const *words) {
    VkCommandBuffer commands = make_commands(level, NULL);
    begin_commands(commands, VK_COMMAND_BUFFER_USAGE_SIMULTANEOUS_USE_BIT);
    for (; *words; words++) {
        if (**words == '+')
            begin_label(commands, *words + 1);
        else if (**words == '-')
            end_label(commands);
        else
            insert_label(commands, *words);
    }
    CHECK(vkEndCommandBuffer(commands));
    return commands;
}

#define RECORD(level, ...) record(level, (const char *[]){__VA_ARGS__, NULL})

/* The end is recorded before the begin. */
SCENARIO(region_across_buffers) {
    open_gpu(NULL);
    VkCommandBuffer last = RECORD(PRIMARY, "tail", "-", "after");
    VkCommandBuffer first = RECORD(PRIMARY, "+frame", "head");
    SUBMIT(first, last);
    SUBMIT(first);
    SUBMIT(last);
    CHECK(vkQueueWaitIdle(gpu.queue));
}

SCENARIO(batches_with_secondaries) {
    VkPhysicalDeviceVulkan13Features features = {
        VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_3_FEATURES, .synchronization2 = VK_TRUE};
    open_gpu(&(GpuOptions){.device_next = &features});
    VkCommandBuffer secondaries[] = {RECORD(VK_COMMAND_BUFFER_LEVEL_SECONDARY, "+s1", "dot", "-"),
                                     RECORD(VK_COMMAND_BUFFER_LEVEL_SECONDARY, "+s2", "-")};
    VkCommandBuffer middle = gpu_begin(&gpu);
    begin_label(middle, "b");
    vkCmdExecuteCommands(middle, 2, secondaries);
    end_label(middle);
    vkCmdExecuteCommands(middle, 1, secondaries);
    CHECK(vkEndCommandBuffer(middle));
    RECORD(PRIMARY, "+never submitted", "-");
    VkCommandBuffer order[] = {RECORD(PRIMARY, "+a"), middle, RECORD(PRIMARY, "-", "+c", "-")};
    VkSubmitInfo first[3];
    VkSubmitInfo2 second[3];
    VkCommandBufferSubmitInfo items[3];
    for (int i = 0; i < 3; i++) {
        first[i] = (VkSubmitInfo){VK_STRUCTURE_TYPE_SUBMIT_INFO, .commandBufferCount = 1,
                                  .pCommandBuffers = &order[i]};
        items[i] = (VkCommandBufferSubmitInfo){VK_STRUCTURE_TYPE_COMMAND_BUFFER_SUBMIT_INFO, NULL,
                                               order[i]};
        second[i] = (VkSubmitInfo2){VK_STRUCTURE_TYPE_SUBMIT_INFO_2, .commandBufferInfoCount = 1,
                                    .pCommandBufferInfos = &items[i]};
    }
    CHECK(vkQueueSubmit(gpu.queue, 3, first, VK_NULL_HANDLE));
    CHECK(vkQueueWaitIdle(gpu.queue));
    CHECK(vkQueueSubmit2(gpu.queue, 3, second, VK_NULL_HANDLE));
    CHECK(vkQueueWaitIdle(gpu.queue));
}

SCENARIO(labels_recover) {
    open_gpu(NULL);
    end_label(NULL);
    begin_label(NULL, "queue");
    end_label(NULL);
    SUBMIT(RECORD(PRIMARY, "-"));
    VkCommandBuffer commands = gpu_begin(&gpu);
    begin_label(commands, "forgotten");
    CHECK(vkResetCommandBuffer(commands, 0));
    begin_commands(commands, 0);
    begin_label(commands, "outer");
    begin_label(commands, NULL);
    end_label(commands);
    insert_label(commands, "inner");
    end_label(commands);
    gpu_run(&gpu, commands);
}

SCENARIO(given_labels) {
    open_gpu(NULL);
    SUBMIT(record(PRIMARY, (const char *const *)arguments));
    CHECK(vkQueueWaitIdle(gpu.queue));
}

SCENARIO(device_extensions) {
    gpu_open_instance(&gpu, &(GpuOptions){0});
    VkExtensionProperties extensions[256];
    uint32_t count = 256;
    CHECK(vkEnumerateDeviceExtensionProperties(gpu.physical_device, NULL, &count, extensions));
    for (uint32_t i = 0; i < count; i++)
        puts(extensions[i].extensionName);
}

SCENARIO(debug_marker) {
    gpu_open_instance(&gpu, &(GpuOptions){.without_debug_utils = true,
                                          .instance_extensions = {"VK_EXT_debug_report"}});
    VkExtensionProperties extensions[256];
    uint32_t count = 256;
    CHECK(vkEnumerateDeviceExtensionProperties(gpu.physical_device, NULL, &count, extensions));
    int offered = 0;
    for (uint32_t i = 0; i < count; i++)
        offered += strcmp(extensions[i].extensionName, "VK_EXT_debug_marker") == 0;
    EXPECT(offered == 1);
    count--;
    EXPECT(vkEnumerateDeviceExtensionProperties(gpu.physical_device, NULL, &count, extensions) ==
           VK_INCOMPLETE);
    gpu_open_device(&gpu, &(GpuOptions){.device_extensions = {"VK_EXT_debug_marker"}});

    VkBuffer buffer = make_buffer(1, NULL);
    const VkDebugReportObjectTypeEXT type = VK_DEBUG_REPORT_OBJECT_TYPE_BUFFER_EXT;
    VkDebugMarkerObjectNameInfoEXT name = {VK_STRUCTURE_TYPE_DEBUG_MARKER_OBJECT_NAME_INFO_EXT,
                                           NULL, type, (uint64_t)buffer, "marked"};
    VkDebugMarkerObjectTagInfoEXT tag = {VK_STRUCTURE_TYPE_DEBUG_MARKER_OBJECT_TAG_INFO_EXT,
                                         NULL,
                                         type,
                                         (uint64_t)buffer,
                                         7,
                                         2,
                                         "hi"};
    VkDebugMarkerMarkerInfoEXT marker = {
        VK_STRUCTURE_TYPE_DEBUG_MARKER_MARKER_INFO_EXT, NULL, "region", {0, 1, 0, 1}};
    CHECK(INSTANCE_FUNCTION(&gpu, vkDebugMarkerSetObjectNameEXT)(gpu.device, &name));
    CHECK(DEVICE_FUNCTION(&gpu, vkDebugMarkerSetObjectTagEXT)(gpu.device, &tag));
    VkCommandBuffer commands = gpu_begin(&gpu);
    DEVICE_FUNCTION(&gpu, vkCmdDebugMarkerBeginEXT)(commands, &marker);
    INSTANCE_FUNCTION(&gpu, vkCmdDebugMarkerInsertEXT)(commands, &marker);
    DEVICE_FUNCTION(&gpu, vkCmdDebugMarkerEndEXT)(commands);
    gpu_run(&gpu, commands);
    vkDestroyBuffer(gpu.device, buffer, NULL);
}

SCENARIO(region_in_two_buffers) {
    open_gpu(NULL);
    for (int i = 0; i < 2; i++) {
        VkCommandBuffer commands = gpu_begin(&gpu);
        if (i == 0)
            begin_label(commands, "frame");
        else
            end_label(commands);
        CHECK(vkEndCommandBuffer(commands));
    }
}
