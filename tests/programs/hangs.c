#include "scenario.h"

#include <unistd.h>

static void hang_until_told(VkEvent event) {
    announce("ready");
    await_test();
    CHECK(vkSetEvent(gpu.device, event));
    free_work();
    vkDestroyEvent(gpu.device, event, NULL);
}

SCENARIO(hangs) {
    open_modern_gpu();
    vkDestroyBuffer(gpu.device, make_buffer(16, "Old Staging"), NULL);
    VkEvent event = make_event("never set");
    VkFence fence;
    CHECK(vkCreateFence(gpu.device, &(VkFenceCreateInfo){VK_STRUCTURE_TYPE_FENCE_CREATE_INFO}, NULL,
                        &fence));
    NAME(FENCE, fence, "Frame Fence");
    VkCommandBuffer commands = make_commands(VK_COMMAND_BUFFER_LEVEL_PRIMARY, "Main");
    begin_commands(commands, 0);
    begin_label(commands, "Frame");
    labelled_work(commands, "Shadows", 1);
    begin_label(commands, "Lighting");
    labelled_work(commands, "Sun", 1);
    begin_label(commands, "Probes");
    wait_for_event(commands, event);
    end_label(commands);
    end_label(commands);
    labelled_work(commands, "Post", 1);
    end_label(commands);
    CHECK(vkEndCommandBuffer(commands));
    VkCommandBuffer later = make_commands(VK_COMMAND_BUFFER_LEVEL_PRIMARY, "Overlay");
    begin_commands(later, 0);
    labelled_work(later, "UI", 1);
    CHECK(vkEndCommandBuffer(later));
    submit_with(commands, VK_NULL_HANDLE, VK_NULL_HANDLE, fence);
    submit_with(later, VK_NULL_HANDLE, VK_NULL_HANDLE, VK_NULL_HANDLE);
    hang_until_told(event);
    vkDestroyFence(gpu.device, fence, NULL);
}

SCENARIO(hangs_at_first_command) {
    open_modern_gpu();
    VkEvent event = make_event(NULL);
    VkCommandBuffer first = gpu_begin(&gpu);
    begin_label(first, "Open");
    gpu_run(&gpu, first);
    VkCommandBuffer second = gpu_begin(&gpu);
    wait_for_event(second, event);
    labelled_work(second, "Next", 1);
    end_label(second);
    CHECK(vkEndCommandBuffer(second));
    submit_with(second, VK_NULL_HANDLE, VK_NULL_HANDLE, VK_NULL_HANDLE);
    hang_until_told(event);
}

/* It idles for the given milliseconds, and then has the queue wait until the test says. */
/* Only the work behind the stalled submission has a label. */
SCENARIO(waits_unlabelled) {
    open_modern_gpu();
    VkSemaphore upload = make_timeline("Upload Done");
    VkCommandBuffer commands = gpu_begin(&gpu);
    CHECK(vkEndCommandBuffer(commands));
    VkCommandBuffer later = gpu_begin(&gpu);
    labelled_work(later, "Later", 1);
    CHECK(vkEndCommandBuffer(later));
    submit_with(commands, upload, VK_NULL_HANDLE, VK_NULL_HANDLE);
    submit_with(later, VK_NULL_HANDLE, VK_NULL_HANDLE, VK_NULL_HANDLE);
    announce("ready");
    await_test();
    _exit(0);
}

SCENARIO(idles_then_waits) {
    open_modern_gpu();
    VkSemaphore upload = make_timeline("Upload Done");
    VkCommandBuffer commands = gpu_begin(&gpu);
    labelled_work(commands, "Draw", 1);
    CHECK(vkEndCommandBuffer(commands));
    SUBMIT(commands);
    CHECK(vkQueueWaitIdle(gpu.queue));
    usleep((unsigned)number_argument(0) * 1000);
    submit_with(commands, upload, VK_NULL_HANDLE, VK_NULL_HANDLE);
    announce("ready");
    await_test();
    CHECK(vkSignalSemaphore(
        gpu.device,
        &(VkSemaphoreSignalInfo){VK_STRUCTURE_TYPE_SEMAPHORE_SIGNAL_INFO, NULL, upload, 1}));
    free_work();
    vkDestroySemaphore(gpu.device, upload, NULL);
}
