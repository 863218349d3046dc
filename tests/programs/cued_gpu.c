/* For the fake driver, whose work takes exactly as long as it is told to. */
#include "scenario.h"

#include <unistd.h>

void cued_region(VkCommandBuffer commands, const char *label, FakeWork work) {
    begin_label(commands, label);
    vkCmdUpdateBuffer(commands, VK_NULL_HANDLE, 0, sizeof work, &work);
    end_label(commands);
}

static void run_on_family(uint32_t family, const char *label, uint64_t ns, int rounds) {
    VkCommandPoolCreateInfo pool = {VK_STRUCTURE_TYPE_COMMAND_POOL_CREATE_INFO,
                                    .queueFamilyIndex = family};
    Gpu own = gpu;
    CHECK(vkCreateCommandPool(gpu.device, &pool, NULL, &own.pool));
    vkGetDeviceQueue(gpu.device, family, 0, &own.queue);
    NAME(QUEUE, own.queue, label);
    while (rounds--) {
        VkCommandBuffer commands = gpu_begin(&own);
        cued_region(commands, label, (FakeWork){ns});
        gpu_run(&own, commands);
    }
    vkDestroyCommandPool(gpu.device, own.pool, NULL);
}

SCENARIO(timed_families) {
    open_gpu(NULL);
    run_on_family(0, "graphics", 3000, 2);
    run_on_family(FAKE_TRANSFER_FAMILY, "transfer", 5000, 2);
    run_on_family(FAKE_FEW_BITS_FAMILY, "few bits", 50000000, 12);
    run_on_family(FAKE_NO_BITS_FAMILY, "no bits", 1000, 2);
}

/* In frame N of the first 100, "pass" takes N + 1 microseconds, and the "frame" around it one more.
 */
SCENARIO(timed_frames) {
    open_gpu(&(GpuOptions){.device_extensions = {VK_KHR_SWAPCHAIN_EXTENSION_NAME}});
    NAME(QUEUE, gpu.queue, "Graphics");
    VkCommandBuffer commands = make_commands(VK_COMMAND_BUFFER_LEVEL_PRIMARY, NULL);
    for (long frame = 0; frame < number_argument(0); frame++) {
        begin_label(NULL, "tick");
        begin_commands(commands, 0);
        begin_label(commands, "frame");
        insert_label(commands, "mark");
        vkCmdUpdateBuffer(commands, VK_NULL_HANDLE, 0, sizeof(FakeWork), &(FakeWork){1000});
        cued_region(commands, "pass",
                    (FakeWork){frame < 100 ? (uint64_t)(frame + 1) * 1000 : 1000});
        end_label(commands);
        CHECK(vkEndCommandBuffer(commands));
        SUBMIT(commands);
        CHECK(vkQueueWaitIdle(gpu.queue));
        end_label(NULL);
        CHECK(
            vkQueuePresentKHR(gpu.queue, &(VkPresentInfoKHR){VK_STRUCTURE_TYPE_PRESENT_INFO_KHR}));
    }
}

/* Each region ends when the next begins, at uneven times, and fills the one around it. */
SCENARIO(timed_back_to_back) {
    open_gpu(&(GpuOptions){.device_extensions = {VK_KHR_SWAPCHAIN_EXTENSION_NAME}});
    NAME(QUEUE, gpu.queue, "Graphics");
    VkCommandBuffer commands = make_commands(VK_COMMAND_BUFFER_LEVEL_PRIMARY, NULL);
    for (long frame = 0; frame < number_argument(0); frame++) {
        begin_commands(commands, 0);
        for (long i = 0; i < 3; i++) {
            begin_label(commands, "outer");
            begin_label(commands, "middle");
            cued_region(commands, "inner", (FakeWork){(uint64_t)(1000 + 14 * frame + 6 * i)});
            end_label(commands);
            end_label(commands);
        }
        CHECK(vkEndCommandBuffer(commands));
        SUBMIT(commands);
        CHECK(vkQueueWaitIdle(gpu.queue));
        CHECK(
            vkQueuePresentKHR(gpu.queue, &(VkPresentInfoKHR){VK_STRUCTURE_TYPE_PRESENT_INFO_KHR}));
    }
}

/* One command buffer for two queues of a family at once. */
SCENARIO(timed_on_two_queues) {
    open_gpu(NULL);
    VkCommandBuffer commands = make_commands(VK_COMMAND_BUFFER_LEVEL_PRIMARY, NULL);
    begin_commands(commands, VK_COMMAND_BUFFER_USAGE_SIMULTANEOUS_USE_BIT);
    cued_region(commands, "shared", (FakeWork){1000});
    CHECK(vkEndCommandBuffer(commands));
    for (uint32_t index = 0; index < 2; index++) {
        vkGetDeviceQueue(gpu.device, 0, index, &gpu.queue);
        SUBMIT(commands);
    }
}

static VkDeviceAddress addressed_buffer(VkDeviceMemory memory, VkDeviceSize offset,
                                        const char *name, bool is_kept) {
    VkBufferCreateInfo info = gpu_buffer_info(1024, VK_BUFFER_USAGE_SHADER_DEVICE_ADDRESS_BIT);
    VkBuffer buffer;
    CHECK(vkCreateBuffer(gpu.device, &info, NULL, &buffer));
    NAME(BUFFER, buffer, name);
    CHECK(vkBindBufferMemory(gpu.device, buffer, memory, offset));
    VkDeviceAddress address = vkGetBufferDeviceAddress(
        gpu.device,
        &(VkBufferDeviceAddressInfo){VK_STRUCTURE_TYPE_BUFFER_DEVICE_ADDRESS_INFO, NULL, buffer});
    if (!is_kept)
        vkDestroyBuffer(gpu.device, buffer, NULL);
    return address;
}

/* The fault is at the given offset in memory that holds "Particles" and, once, "Old Mesh". */
SCENARIO(loses_device) {
    VkPhysicalDeviceVulkan12Features features = {
        .sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_2_FEATURES,
        .bufferDeviceAddress = VK_TRUE};
    open_gpu(&(GpuOptions){.device_next = &features});
    NAME(QUEUE, gpu.queue, "Graphics");
    VkDeviceMemory memory = make_memory(4096, NULL);
    VkDeviceAddress base = addressed_buffer(memory, 0, "Particles", true);
    addressed_buffer(memory, 1024, "Old Mesh", false);
    VkCommandBuffer commands = gpu_begin(&gpu);
    cued_region(commands, "Upload", (FakeWork){1000});
    begin_label(commands, "Scene");
    vkCmdBeginRendering(commands, &(VkRenderingInfo){VK_STRUCTURE_TYPE_RENDERING_INFO});
    cued_region(commands, "Sky", (FakeWork){1000});
    cued_region(commands, "Water", (FakeWork){0, true, base + (uint64_t)number_argument(0)});
    cued_region(commands, "Glass", (FakeWork){1000});
    vkCmdEndRendering(commands);
    end_label(commands);
    cued_region(commands, "Post", (FakeWork){1000});
    CHECK(vkEndCommandBuffer(commands));
    CHECK(vkQueueSubmit(gpu.queue, 1,
                        &(VkSubmitInfo){VK_STRUCTURE_TYPE_SUBMIT_INFO, .commandBufferCount = 1,
                                        .pCommandBuffers = &commands},
                        VK_NULL_HANDLE));
    EXPECT(vkQueueWaitIdle(gpu.queue) == VK_ERROR_DEVICE_LOST);
    _exit(3);
}
