/* A game on the fake driver whose sizes and times the test chooses. */
#include "scenario.h"

#include <time.h>

enum {
    FRAMES = 40,
    MOST_TEXTURES = 64,
    MIB = 1 << 20
};

static VkBuffer load_texture(VkDeviceMemory block, long number) {
    VkBuffer texture = make_buffer(MIB, numbered("textures/rock ", number));
    CHECK(vkBindBufferMemory(gpu.device, texture, block, (VkDeviceSize)number * MIB));
    return texture;
}

/* Arguments: how many textures of 1 MiB are alive during frame 5, how many microseconds the
 * cascades take, how many buffers pass in each frame, how many milliseconds a frame sleeps, and
 * up to which frame those buffers are named "early". */
SCENARIO(budgeted) {
    open_gpu(&(GpuOptions){.instance_extensions = {"VK_KHR_surface"},
                           .device_extensions = {"VK_KHR_swapchain"}});
    VkDeviceMemory block = make_memory((VkDeviceSize)MOST_TEXTURES * MIB, "block");
    VkCommandBuffer commands = make_commands(VK_COMMAND_BUFFER_LEVEL_PRIMARY, NULL);
    VkBuffer textures[MOST_TEXTURES] = {0};
    VkBuffer never_bound = make_buffer(MIB, "textures/never bound");
    for (long frame = 0; frame < FRAMES; frame++) {
        for (long i = 0; i < number_argument(0) && i < MOST_TEXTURES; i++) {
            if (frame == 5)
                textures[i] = load_texture(block, i);
            if (frame == 7)
                vkDestroyBuffer(gpu.device, textures[i], NULL);
        }
        const char *name = frame > 0 && frame < number_argument(4) ? "early" : "passing";
        for (long i = 0; i < number_argument(2); i++)
            vkDestroyBuffer(gpu.device, make_buffer(64, name), NULL);
        begin_commands(commands, 0);
        begin_label(commands, numbered("Frame ", frame));
        begin_label(commands, "Shadows");
        cued_region(commands, "Cascades", (FakeWork){.ns = (uint64_t)number_argument(1) * 1000});
        cued_region(commands, "Blur", (FakeWork){.ns = frame == 9 ? 9000000 : 100000});
        end_label(commands);
        end_label(commands);
        CHECK(vkEndCommandBuffer(commands));
        SUBMIT(commands);
        nanosleep(&(struct timespec){.tv_nsec = number_argument(3) * 1000000}, NULL);
        CHECK(vkQueuePresentKHR(gpu.queue,
                                &(VkPresentInfoKHR){.sType = VK_STRUCTURE_TYPE_PRESENT_INFO_KHR}));
    }
    vkDestroyBuffer(gpu.device, never_bound, NULL);
    vkFreeMemory(gpu.device, block, NULL);
}
