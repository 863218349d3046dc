/* Many submissions with many labels, for the fake driver. */
#include "scenario.h"

#include <fcntl.h>
#include <signal.h>
#include <sys/mman.h>
#include <time.h>
#include <unistd.h>

/* "Frame N" has a region "Material I" for each of the regions, or for a changing half of them. */
static void submit_frame(VkCommandBuffer commands, long frame, long regions, int changes) {
    begin_commands(commands, 0);
    begin_label(commands, numbered("Frame ", frame));
    for (long i = 0; i < regions; i++) {
        if (changes && (frame >> i % 16 & 1))
            continue;
        begin_label(commands, numbered("Material ", i));
        end_label(commands);
    }
    end_label(commands);
    CHECK(vkEndCommandBuffer(commands));
    SUBMIT(commands);
}

/* Arguments: frames, regions, and whether the regions change. */
SCENARIO(numbered_frames) {
    open_gpu(&(GpuOptions){.instance_extensions = {"VK_KHR_surface"},
                           .device_extensions = {"VK_KHR_swapchain"}});
    VkCommandBuffer commands = make_commands(VK_COMMAND_BUFFER_LEVEL_PRIMARY, NULL);
    for (long frame = 0; frame < number_argument(0); frame++) {
        submit_frame(commands, frame, number_argument(1), number_argument(2) != 0);
        CHECK(vkQueuePresentKHR(gpu.queue,
                                &(VkPresentInfoKHR){.sType = VK_STRUCTURE_TYPE_PRESENT_INFO_KHR}));
    }
}

/* Argument: frames. Each has a label and a buffer that are named by a word which never comes again.
 * The second half of the run also has a label "Menu", and a buffer "Tile N" from other code. */
SCENARIO(endless_words) {
    open_gpu(&(GpuOptions){.instance_extensions = {"VK_KHR_surface"},
                           .device_extensions = {"VK_KHR_swapchain"}});
    VkCommandBuffer commands = make_commands(VK_COMMAND_BUFFER_LEVEL_PRIMARY, NULL);
    VkBuffer tile = VK_NULL_HANDLE;
    for (long frame = 0; frame < number_argument(0); frame++) {
        char word[8] = "";
        for (long rest = frame, at = 0; at < 5; at++, rest /= 16)
            word[at] = (char)('k' + rest % 16);
        vkDestroyBuffer(gpu.device, make_buffer(64, word), NULL);
        begin_commands(commands, 0);
        begin_label(commands, "Scene");
        begin_label(commands, word);
        end_label(commands);
        end_label(commands);
        if (frame >= number_argument(0) / 2) {
            vkDestroyBuffer(gpu.device, tile, NULL);
            tile = make_buffer(64, numbered("Tile ", frame));
            begin_label(commands, "Menu");
            end_label(commands);
        }
        CHECK(vkEndCommandBuffer(commands));
        SUBMIT(commands);
        CHECK(vkQueuePresentKHR(gpu.queue,
                                &(VkPresentInfoKHR){.sType = VK_STRUCTURE_TYPE_PRESENT_INFO_KHR}));
    }
    vkDestroyBuffer(gpu.device, tile, NULL);
}

/* Arguments: microseconds, frames and regions. It is killed that long after those frames. The file
 * "progress" counts the submissions that have returned. */
SCENARIO(submits_until_killed) {
    int file = open("progress", O_RDWR | O_CREAT | O_TRUNC, 0600);
    EXPECT(ftruncate(file, sizeof(uint64_t)) == 0);
    volatile uint64_t *returned =
        mmap(NULL, sizeof *returned, PROT_READ | PROT_WRITE, MAP_SHARED, file, 0);
    timer_t timer;
    EXPECT(timer_create(CLOCK_MONOTONIC,
                        &(struct sigevent){.sigev_notify = SIGEV_SIGNAL, .sigev_signo = SIGKILL},
                        &timer) == 0);
    struct itimerspec delay = {.it_value = {.tv_nsec = number_argument(0) * 1000}};

    open_gpu(NULL);
    VkCommandBuffer commands = make_commands(VK_COMMAND_BUFFER_LEVEL_PRIMARY, NULL);
    for (long frame = 0;; frame++) {
        if (frame == number_argument(1))
            EXPECT(timer_settime(timer, 0, &delay, NULL) == 0);
        submit_frame(commands, frame, number_argument(2), 0);
        ++*returned;
    }
}
