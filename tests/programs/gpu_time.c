#include "scenario.h"

#include <inttypes.h>
#include <unistd.h>

static VkCommandBuffer begin_primary(VkCommandBufferUsageFlags flags) {
    VkCommandBuffer commands = make_commands(VK_COMMAND_BUFFER_LEVEL_PRIMARY, NULL);
    begin_commands(commands, flags);
    return commands;
}

/* Prints, for each region, its own times from just inside it and from just outside. */
SCENARIO(own_timestamps) {
    open_modern_gpu();
    VkQueryPoolCreateInfo info = {VK_STRUCTURE_TYPE_QUERY_POOL_CREATE_INFO, NULL, 0,
                                  VK_QUERY_TYPE_TIMESTAMP, 8};
    VkQueryPool pool;
    CHECK(vkCreateQueryPool(gpu.device, &info, NULL, &pool));
    VkCommandBuffer commands = begin_primary(0);
    vkCmdResetQueryPool(commands, pool, 0, 8);
    begin_label(NULL, "frame");
    begin_label(commands, "both");
    for (uint32_t first = 0; first < 8; first += 4) {
        vkCmdWriteTimestamp(commands, VK_PIPELINE_STAGE_BOTTOM_OF_PIPE_BIT, pool, first);
        begin_label(commands, first ? "long" : "short");
        vkCmdWriteTimestamp(commands, VK_PIPELINE_STAGE_BOTTOM_OF_PIPE_BIT, pool, first + 1);
        add_work(commands, first ? 40 : 5);
        vkCmdWriteTimestamp(commands, VK_PIPELINE_STAGE_BOTTOM_OF_PIPE_BIT, pool, first + 2);
        end_label(commands);
        vkCmdWriteTimestamp(commands, VK_PIPELINE_STAGE_BOTTOM_OF_PIPE_BIT, pool, first + 3);
    }
    insert_label(commands, "mark");
    end_label(commands);
    gpu_run(&gpu, commands);
    CHECK(vkQueueSubmit(gpu.queue, 1, &(VkSubmitInfo){VK_STRUCTURE_TYPE_SUBMIT_INFO},
                        VK_NULL_HANDLE));
    end_label(NULL);
    uint64_t times[8];
    CHECK(vkGetQueryPoolResults(gpu.device, pool, 0, 8, sizeof times, times, sizeof *times,
                                VK_QUERY_RESULT_64_BIT | VK_QUERY_RESULT_WAIT_BIT));
    VkPhysicalDeviceProperties properties;
    vkGetPhysicalDeviceProperties(gpu.physical_device, &properties);
    double period = properties.limits.timestampPeriod;
    for (const uint64_t *own = times; own < times + 8; own += 4)
        printf("%s %.0f %.0f\n", own == times ? "short" : "long",
               (double)(own[2] - own[1]) * period, (double)(own[3] - own[0]) * period);
    vkDestroyQueryPool(gpu.device, pool, NULL);
    free_work();
}

/* "outer" spans two submissions, one by each command, and holds a secondary's region. */
SCENARIO(timed_across) {
    open_modern_gpu();
    VkCommandBuffer secondary = make_commands(VK_COMMAND_BUFFER_LEVEL_SECONDARY, NULL);
    begin_commands(secondary, 0);
    labelled_work(secondary, "secondary", 2);
    CHECK(vkEndCommandBuffer(secondary));
    VkCommandBuffer first = begin_primary(0);
    begin_label(first, "outer");
    vkCmdExecuteCommands(first, 1, &secondary);
    CHECK(vkEndCommandBuffer(first));
    VkCommandBuffer second = begin_primary(0);
    labelled_work(second, "inner", 2);
    end_label(second);
    CHECK(vkEndCommandBuffer(second));
    for (int round = 0; round < 3; round++) {
        SUBMIT(first);
        submit_with(second, VK_NULL_HANDLE, VK_NULL_HANDLE, VK_NULL_HANDLE);
        CHECK(vkQueueWaitIdle(gpu.queue));
    }
    free_work();
}

/* Five runs of one command buffer that are all pending at once, two of them in one batch. */
SCENARIO(timed_while_pending) {
    open_modern_gpu();
    VkSemaphore gate = make_timeline("gate");
    VkCommandBuffer commands = begin_primary(VK_COMMAND_BUFFER_USAGE_SIMULTANEOUS_USE_BIT);
    labelled_work(commands, "again", 2);
    CHECK(vkEndCommandBuffer(commands));
    for (int i = 0; i < 3; i++)
        submit_with(commands, gate, VK_NULL_HANDLE, VK_NULL_HANDLE);
    VkSubmitInfo twice = {VK_STRUCTURE_TYPE_SUBMIT_INFO, .commandBufferCount = 2,
                          .pCommandBuffers = (VkCommandBuffer[]){commands, commands}};
    CHECK(vkQueueSubmit(gpu.queue, 1, &twice, VK_NULL_HANDLE));
    CHECK(vkSignalSemaphore(
        gpu.device,
        &(VkSemaphoreSignalInfo){VK_STRUCTURE_TYPE_SEMAPHORE_SIGNAL_INFO, NULL, gate, 1}));
    free_work();
    vkDestroySemaphore(gpu.device, gate, NULL);
}

static void begin_pass(VkCommandBuffer commands, VkRenderingFlags flags, uint32_t views) {
    vkCmdBeginRendering(
        commands, &(VkRenderingInfo){
                      VK_STRUCTURE_TYPE_RENDERING_INFO, NULL, flags, {{0, 0}, {4, 4}}, 1, views});
}

static void labelled_pass(VkCommandBuffer commands, const char *label, VkRenderingFlags flags,
                          uint32_t views) {
    begin_pass(commands, flags, views);
    labelled_work(commands, label, 0);
    vkCmdEndRendering(commands);
}

SCENARIO(timed_passes) {
    open_modern_gpu();
    VkCommandBuffer first = begin_primary(0);
    labelled_pass(first, "plain", 0, 0);
    labelled_pass(first, "multiview", 0, 3);
    labelled_pass(first, "secondaries", VK_RENDERING_CONTENTS_SECONDARY_COMMAND_BUFFERS_BIT, 0);
    labelled_pass(first, "suspending", VK_RENDERING_SUSPENDING_BIT, 0);
    labelled_work(first, "after suspend", 0);
    CHECK(vkEndCommandBuffer(first));
    VkCommandBuffer between = begin_primary(0);
    labelled_work(between, "between", 0);
    CHECK(vkEndCommandBuffer(between));
    VkCommandBuffer last = begin_primary(0);
    labelled_work(last, "before resume", 0);
    labelled_pass(last, "resumed", VK_RENDERING_RESUMING_BIT, 0);
    CHECK(vkEndCommandBuffer(last));
    VkCommandBuffer alone = begin_primary(0);
    labelled_work(alone, "no action", 0);
    CHECK(vkEndCommandBuffer(alone));
    SUBMIT(first, between, last, alone);
    CHECK(vkQueueWaitIdle(gpu.queue));
}

SCENARIO(more_labels_than_slots) {
    open_gpu(NULL);
    VkCommandBuffer commands = begin_primary(0);
    for (long i = number_argument(0); i > 0; i--)
        labelled_work(commands, "many", 0);
    CHECK(vkEndCommandBuffer(commands));
    SUBMIT(commands);
    CHECK(vkQueueWaitIdle(gpu.queue));
    begin_commands(commands, 0);
    labelled_work(commands, "afterwards", 0);
    gpu_run(&gpu, commands);
}

/* It never waits on a fence, a queue or the device, and stays until it is killed. */
SCENARIO(polls_a_timeline) {
    open_modern_gpu();
    VkSemaphore done = make_timeline("done");
    VkCommandBuffer commands = begin_primary(0);
    labelled_work(commands, "polled", 1);
    CHECK(vkEndCommandBuffer(commands));
    submit_with(commands, VK_NULL_HANDLE, done, VK_NULL_HANDLE);
    for (uint64_t value = 0; !value; usleep(1000))
        CHECK(vkGetSemaphoreCounterValue(gpu.device, done, &value));
    announce("ready");
    await_test();
}

/* Shows that synchronization checks are on. */
SCENARIO(write_hazard) {
    open_gpu(NULL);
    VkBufferCreateInfo info = gpu_buffer_info(256, VK_BUFFER_USAGE_TRANSFER_DST_BIT);
    VkBuffer buffer;
    CHECK(vkCreateBuffer(gpu.device, &info, NULL, &buffer));
    CHECK(vkBindBufferMemory(gpu.device, buffer, make_memory(4096, NULL), 0));
    VkCommandBuffer commands = gpu_begin(&gpu);
    vkCmdFillBuffer(commands, buffer, 0, 256, 1);
    vkCmdFillBuffer(commands, buffer, 0, 256, 2);
}

static VKAPI_ATTR VkBool32 VKAPI_CALL print_code(VkDebugReportFlagsEXT flags,
                                                 VkDebugReportObjectTypeEXT type, uint64_t object,
                                                 size_t location, int32_t code, const char *prefix,
                                                 const char *text, void *unused) {
    printf("report %d\n", (int)code);
    return VK_FALSE;
}

/* Prints the number of each warning that its debug report callback hears. */
SCENARIO(timed_with_a_report_callback) {
    GpuOptions options = {.instance_extensions = {VK_EXT_DEBUG_REPORT_EXTENSION_NAME}};
    gpu_open_instance(&gpu, &options);
    VkDebugReportCallbackCreateInfoEXT info = {
        .sType = VK_STRUCTURE_TYPE_DEBUG_REPORT_CALLBACK_CREATE_INFO_EXT,
        .flags = VK_DEBUG_REPORT_WARNING_BIT_EXT | VK_DEBUG_REPORT_PERFORMANCE_WARNING_BIT_EXT,
        .pfnCallback = print_code};
    VkDebugReportCallbackEXT callback;
    CHECK(INSTANCE_FUNCTION(&gpu, vkCreateDebugReportCallbackEXT)(gpu.instance, &info, NULL,
                                                                  &callback));
    gpu_open_device(&gpu, &options);
    VkCommandBuffer commands = begin_primary(0);
    labelled_work(commands, "work", 1);
    gpu_run(&gpu, commands);
    free_work();
    gpu_close_device(&gpu);
    INSTANCE_FUNCTION(&gpu, vkDestroyDebugReportCallbackEXT)(gpu.instance, callback, NULL);
}
