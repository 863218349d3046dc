/* What the scenarios of GPU time and of hangs share. */
#include "scenario.h"

enum {
    WORK_SIZE = 4 << 20
};

static VkBuffer work_buffer;
static VkDeviceMemory work_memory;

void open_modern_gpu(void) {
    VkPhysicalDeviceVulkan11Features first = {VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_1_FEATURES,
                                              .multiview = VK_TRUE};
    VkPhysicalDeviceVulkan12Features second = {
        VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_2_FEATURES, &first,
        .timelineSemaphore = VK_TRUE};
    VkPhysicalDeviceVulkan13Features third = {VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_3_FEATURES,
                                              &second, .synchronization2 = VK_TRUE,
                                              .dynamicRendering = VK_TRUE};
    open_gpu(&(GpuOptions){.device_next = &third});
    NAME(QUEUE, gpu.queue, "Graphics");
}

void add_work(VkCommandBuffer commands, int units) {
    if (!work_buffer) {
        VkBufferCreateInfo info = gpu_buffer_info(WORK_SIZE, VK_BUFFER_USAGE_TRANSFER_DST_BIT);
        CHECK(vkCreateBuffer(gpu.device, &info, NULL, &work_buffer));
        VkMemoryRequirements needs;
        vkGetBufferMemoryRequirements(gpu.device, work_buffer, &needs);
        work_memory = make_memory(needs.size, NULL);
        CHECK(vkBindBufferMemory(gpu.device, work_buffer, work_memory, 0));
    }
    VkMemoryBarrier in_order = {VK_STRUCTURE_TYPE_MEMORY_BARRIER, NULL,
                                VK_ACCESS_TRANSFER_WRITE_BIT, VK_ACCESS_TRANSFER_WRITE_BIT};
    while (units--) {
        vkCmdPipelineBarrier(commands, VK_PIPELINE_STAGE_TRANSFER_BIT,
                             VK_PIPELINE_STAGE_TRANSFER_BIT, 0, 1, &in_order, 0, NULL, 0, NULL);
        vkCmdFillBuffer(commands, work_buffer, 0, WORK_SIZE, 0x01020304);
    }
}

void labelled_work(VkCommandBuffer commands, const char *label, int units) {
    begin_label(commands, label);
    add_work(commands, units);
    end_label(commands);
}

void free_work(void) {
    CHECK(vkQueueWaitIdle(gpu.queue));
    vkDestroyBuffer(gpu.device, work_buffer, NULL);
    vkFreeMemory(gpu.device, work_memory, NULL);
}

VkSemaphore make_timeline(const char *name) {
    VkSemaphoreTypeCreateInfo type = {VK_STRUCTURE_TYPE_SEMAPHORE_TYPE_CREATE_INFO, NULL,
                                      VK_SEMAPHORE_TYPE_TIMELINE};
    VkSemaphore semaphore;
    CHECK(vkCreateSemaphore(
        gpu.device, &(VkSemaphoreCreateInfo){VK_STRUCTURE_TYPE_SEMAPHORE_CREATE_INFO, &type}, NULL,
        &semaphore));
    NAME(SEMAPHORE, semaphore, name);
    return semaphore;
}

void submit_with(VkCommandBuffer commands, VkSemaphore wait, VkSemaphore signal, VkFence fence) {
    VkSemaphoreSubmitInfo waits = {VK_STRUCTURE_TYPE_SEMAPHORE_SUBMIT_INFO, NULL, wait, 1,
                                   VK_PIPELINE_STAGE_2_ALL_COMMANDS_BIT};
    VkSemaphoreSubmitInfo signals = {VK_STRUCTURE_TYPE_SEMAPHORE_SUBMIT_INFO, NULL, signal, 1,
                                     VK_PIPELINE_STAGE_2_ALL_COMMANDS_BIT};
    VkCommandBufferSubmitInfo item = {VK_STRUCTURE_TYPE_COMMAND_BUFFER_SUBMIT_INFO, NULL, commands};
    VkSubmitInfo2 batch = {
        VK_STRUCTURE_TYPE_SUBMIT_INFO_2, NULL,    0, wait != VK_NULL_HANDLE, &waits, 1, &item,
        signal != VK_NULL_HANDLE,        &signals};
    CHECK(vkQueueSubmit2(gpu.queue, 1, &batch, fence));
}
