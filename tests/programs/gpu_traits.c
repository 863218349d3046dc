/* What real drivers and newer programs do while the GPU is followed, for the fake driver. */
#include "scenario.h"

#include <pthread.h>
#include <signal.h>

enum {
    SHARING_THREADS = 4
};

static void call_by_name(const char *command, VkCommandBuffer commands) {
    typedef void (*Command)(VkCommandBuffer commands, const void *info);
    static const VkBaseInStructure info[8];
    ((Command)vkGetDeviceProcAddr(gpu.device, command))(commands, info);
}

static Gpu with_own_pool(uint32_t family) {
    VkCommandPoolCreateInfo pool = {.sType = VK_STRUCTURE_TYPE_COMMAND_POOL_CREATE_INFO,
                                    .queueFamilyIndex = family};
    Gpu own = gpu;
    CHECK(vkCreateCommandPool(gpu.device, &pool, NULL, &own.pool));
    return own;
}

static VkCommandBuffer recorded(const Gpu *own, const char *label, FakeWork work) {
    VkCommandBuffer commands = gpu_begin(own);
    cued_region(commands, label, work);
    CHECK(vkEndCommandBuffer(commands));
    return commands;
}

/* The fake driver has done the work when this returns, but the layer has not looked yet. */
static VkResult submit_to(VkQueue queue, VkCommandBuffer commands, const void *next) {
    VkSubmitInfo info = {.sType = VK_STRUCTURE_TYPE_SUBMIT_INFO,
                         .pNext = next,
                         .commandBufferCount = 1,
                         .pCommandBuffers = &commands};
    return vkQueueSubmit(queue, 1, &info, VK_NULL_HANDLE);
}

static void *share_the_queue(void *number) {
    long index = *(const long *)number;
    Gpu own = with_own_pool(0);
    VkCommandBuffer commands[2];
    VkSubmitInfo batches[2];
    for (int i = 0; i < 2; i++) {
        commands[i] =
            recorded(&own, numbered("thread ", index), (FakeWork){.ns = 1000 * (uint64_t)index});
        batches[i] = (VkSubmitInfo){.sType = VK_STRUCTURE_TYPE_SUBMIT_INFO,
                                    .commandBufferCount = 1,
                                    .pCommandBuffers = &commands[i]};
    }
    for (long i = 0; i < number_argument(0); i++) {
        insert_label(NULL, "queued");
        CHECK(vkQueueSubmit(gpu.queue, 2, batches, VK_NULL_HANDLE));
    }
    vkDestroyCommandPool(gpu.device, own.pool, NULL);
    return NULL;
}

/* The region of thread N takes N microseconds. */
SCENARIO(threads_share_a_queue) {
    const VkDeviceQueueCreateFlags internally_synchronized = 4;
    open_gpu(&(GpuOptions){.queue_flags = internally_synchronized});
    pthread_t threads[SHARING_THREADS];
    long numbers[SHARING_THREADS];
    for (int i = 0; i < SHARING_THREADS; i++) {
        numbers[i] = i + 1;
        EXPECT(pthread_create(&threads[i], NULL, share_the_queue, &numbers[i]) == 0);
    }
    for (int i = 0; i < SHARING_THREADS; i++)
        pthread_join(threads[i], NULL);
}

static void leave(int signal_number) {
    exit(7); /* NOLINT(bugprone-signal-handler,cert-sig30-c): many programs do this. */
}

SCENARIO(exits_in_a_handler) {
    open_gpu(NULL);
    signal(SIGUSR1, leave);
    VkCommandBuffer commands = recorded(&gpu, "frame", (FakeWork){.ns = 1000});
    for (;;) {
        SUBMIT(commands);
        CHECK(vkQueueWaitIdle(gpu.queue));
    }
}

/* It neither waits through Vulkan nor destroys anything. */
SCENARIO(exits_after_submitting) {
    open_gpu(NULL);
    CHECK(submit_to(gpu.queue, recorded(&gpu, "last", (FakeWork){.ns = 1000}), NULL));
    exit(0);
}

/* Three batches of 3 ms, each between two queue labels, with regions around them all. */
SCENARIO(timed_between_labels) {
    open_gpu(NULL);
    begin_label(NULL, "queue region");
    for (int i = 0; i < 3; i++) {
        VkCommandBuffer commands = gpu_begin(&gpu);
        if (i == 0)
            begin_label(commands, "spanning");
        cued_region(commands, "work", (FakeWork){.ns = 3000000});
        if (i == 2)
            end_label(commands);
        insert_label(NULL, "before");
        gpu_run(&gpu, commands);
        insert_label(NULL, "after");
    }
    end_label(NULL);
}

SCENARIO(frees_an_upload_and_draws) {
    open_gpu(NULL);
    Gpu transfer = with_own_pool(FAKE_TRANSFER_FAMILY);
    vkGetDeviceQueue(gpu.device, FAKE_TRANSFER_FAMILY, 0, &transfer.queue);
    for (int i = 0; i < 50; i++) {
        VkCommandBuffer commands = recorded(&transfer, "upload", (FakeWork){.ns = 9000});
        CHECK(submit_to(transfer.queue, commands, NULL));
        vkFreeCommandBuffers(gpu.device, transfer.pool, 1, &commands);
        commands = recorded(&gpu, "draw", (FakeWork){.ns = 1000});
        CHECK(submit_to(gpu.queue, commands, NULL));
        vkFreeCommandBuffers(gpu.device, gpu.pool, 1, &commands);
    }
    vkDestroyCommandPool(gpu.device, transfer.pool, NULL);
}

SCENARIO(is_reset) {
    open_gpu(NULL);
    const char *labels[] = {"innocent", "guilty"};
    for (uint64_t i = 0; i < 2; i++) {
        VkCommandBuffer commands = gpu_begin(&gpu);
        cued_region(commands, labels[i], (FakeWork){.ns = 1000, .loses_device = i});
        gpu_run(&gpu, commands);
    }
    VkCommandBuffer commands = recorded(&gpu, "too late", (FakeWork){.ns = 1000});
    EXPECT(submit_to(gpu.queue, commands, NULL) == VK_ERROR_DEVICE_LOST);
}

/* Newer structures stand before those that the layer must change, in read-only memory. */
SCENARIO(has_newer_chains) {
    static const VkPhysicalDeviceVulkan12Features core = {
        .sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_2_FEATURES};
    static const struct {
        uint32_t type;
        const void *next;
        VkBool32 is_on;
    } maintenance5 = {.type = 1000470000, .next = &core, .is_on = VK_TRUE};
    static const uint32_t mask = 1;
    static const VkDeviceGroupSubmitInfo group = {.sType =
                                                      VK_STRUCTURE_TYPE_DEVICE_GROUP_SUBMIT_INFO,
                                                  .commandBufferCount = 1,
                                                  .pCommandBufferDeviceMasks = &mask};
    static const FakeFrameBoundary boundary = {
        .type = FAKE_FRAME_BOUNDARY, .next = &group, .tag = &mask};
    open_gpu(&(GpuOptions){.device_next = &maintenance5});
    Gpu transfer = with_own_pool(FAKE_TRANSFER_FAMILY);
    vkGetDeviceQueue(gpu.device, FAKE_TRANSFER_FAMILY, 0, &transfer.queue);
    CHECK(submit_to(transfer.queue, recorded(&transfer, "upload", (FakeWork){.ns = 9000}), NULL));
    CHECK(submit_to(gpu.queue, recorded(&gpu, "draw", (FakeWork){.ns = 1000}), &boundary));
    vkDestroyCommandPool(gpu.device, transfer.pool, NULL);
}

SCENARIO(has_newer_passes) {
    open_gpu(NULL);
    const FakeWork work = {.ns = 1000};
    VkRenderingInfo rendering = {.sType = VK_STRUCTURE_TYPE_RENDERING_INFO,
                                 .flags = VK_RENDERING_CONTENTS_SECONDARY_COMMAND_BUFFERS_BIT};
    VkCommandBuffer commands = gpu_begin(&gpu);
    vkCmdBeginRendering(commands, &rendering);
    call_by_name("vkCmdEndRendering2KHR", commands);
    cued_region(commands, "after the pass", work);
    rendering.flags = 0;
    vkCmdBeginRendering(commands, &rendering);
    call_by_name("vkCmdBeginPerTileExecutionQCOM", commands);
    cued_region(commands, "each tile", work);
    call_by_name("vkCmdEndPerTileExecutionQCOM", commands);
    cued_region(commands, "after the tiles", work);
    vkCmdEndRendering(commands);
    call_by_name("vkCmdBeginVideoCodingKHR", commands);
    cued_region(commands, "picture", work);
    call_by_name("vkCmdEndVideoCodingKHR", commands);
    gpu_run(&gpu, commands);
}

SCENARIO(has_no_queue) {
    Gpu own = {0};
    gpu_open_instance(&own, NULL);
    VkDeviceCreateInfo info = {.sType = VK_STRUCTURE_TYPE_DEVICE_CREATE_INFO};
    CHECK(vkCreateDevice(own.physical_device, &info, NULL, &own.device));
    vkDestroyDevice(own.device, NULL);
    vkDestroyInstance(own.instance, NULL);
}

SCENARIO(has_no_address_feature) {
    open_gpu(NULL);
    VkBufferCreateInfo info = gpu_buffer_info(1024, VK_BUFFER_USAGE_SHADER_DEVICE_ADDRESS_BIT);
    VkBuffer buffer;
    CHECK(vkCreateBuffer(gpu.device, &info, NULL, &buffer));
    CHECK(vkBindBufferMemory(gpu.device, buffer, make_memory(1024, NULL), 0));
}

/* It has no fence, so the one thing that the driver has to say of its own is about its buffer. */
SCENARIO(listens_while_followed) {
    open_gpu(NULL);
    VkDebugUtilsMessengerEXT messenger =
        make_messenger(printer_info("heard", ALL_SEVERITIES, ALL_TYPES), NULL);
    SUBMIT(recorded(&gpu, "frame", (FakeWork){.ns = 1000}));
    CHECK(vkQueueWaitIdle(gpu.queue));
    vkDestroyBuffer(gpu.device, make_buffer(FAKE_NOISY_BUFFER_SIZE, "theirs"), NULL);
    destroy_messenger(messenger, NULL);
}
