/* `long_run steady|numbered|changing FRAMES` is a game loop that goes as fast as it can, for a
 * driver that presents without a window. Each frame has 2,000 regions and 20 passing buffers, every
 * 100th keeps a buffer until the end, and frame 50 holds the peak. It prints the bytes that it has
 * caused to be written to storage. With a third argument, it then says "paced" and goes on at 60
 * frames a second for so many seconds. */
#include "gpu.h"

#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

enum {
    REGIONS = 2000,
    PASSING_BUFFERS = 20,
    FRAMES_PER_KEPT_BUFFER = 100,
    PEAK_FRAME = 50,
    PACED_FRAME_RATE = 60,
};

static Gpu gpu;
static PFN_vkSetDebugUtilsObjectNameEXT set_name;
static PFN_vkCmdBeginDebugUtilsLabelEXT begin_label;
static PFN_vkCmdEndDebugUtilsLabelEXT end_label;
static char texts[2 * REGIONS][32];

static void name(VkObjectType type, uint64_t handle, const char *text) {
    set_name(gpu.device, &(VkDebugUtilsObjectNameInfoEXT){
                             .sType = VK_STRUCTURE_TYPE_DEBUG_UTILS_OBJECT_NAME_INFO_EXT,
                             .objectType = type,
                             .objectHandle = handle,
                             .pObjectName = text});
}

static VkBuffer make_buffer(VkDeviceSize size, const char *text) {
    VkBufferCreateInfo info = gpu_buffer_info(size, VK_BUFFER_USAGE_VERTEX_BUFFER_BIT);
    VkBuffer buffer;
    CHECK(vkCreateBuffer(gpu.device, &info, NULL, &buffer));
    name(VK_OBJECT_TYPE_BUFFER, (uint64_t)buffer, text);
    return buffer;
}

static VkDeviceMemory make_peak(void) {
    VkMemoryAllocateInfo info = {.sType = VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_INFO,
                                 .allocationSize = 256 << 20};
    VkDeviceMemory memory;
    CHECK(vkAllocateMemory(gpu.device, &info, NULL, &memory));
    name(VK_OBJECT_TYPE_DEVICE_MEMORY, (uint64_t)memory, "Loading/Scratch");
    return memory;
}

static void begin(VkCommandBuffer commands, const char *text) {
    begin_label(commands, &(VkDebugUtilsLabelEXT){.sType = VK_STRUCTURE_TYPE_DEBUG_UTILS_LABEL_EXT,
                                                  .pLabelName = text});
}

static void submit_frame(const char *outer, bool changes) {
    static uint64_t chance = 1;
    VkCommandBuffer commands = gpu_begin(&gpu);
    begin(commands, outer);
    for (size_t i = 0; i < REGIONS; i++) {
        chance = chance * 6364136223846793005U + 1442695040888963407U;
        begin(commands, texts[2 * i + (changes ? chance >> 63 : 0)]);
        end_label(commands);
    }
    end_label(commands);
    gpu_run(&gpu, commands);
    vkFreeCommandBuffers(gpu.device, gpu.pool, 1, &commands);
    CHECK(vkQueuePresentKHR(gpu.queue,
                            &(VkPresentInfoKHR){.sType = VK_STRUCTURE_TYPE_PRESENT_INFO_KHR}));
}

static void print_bytes_written(void) {
    const char *key = "write_bytes: ";
    FILE *file = fopen("/proc/self/io", "r");
    for (char line[128]; file && fgets(line, sizeof line, file);)
        if (strncmp(line, key, strlen(key)) == 0)
            fputs(line + strlen(key), stdout);
    if (file)
        fclose(file);
}

int main(int count, char **words) {
    if (count != 3 && count != 4)
        return 2;
    long fast_frames = strtol(words[2], NULL, 10);
    long frames = fast_frames + (count == 4 ? strtol(words[3], NULL, 10) * PACED_FRAME_RATE : 0);
    gpu = gpu_open(&(GpuOptions){.instance_extensions = {"VK_KHR_surface"},
                                 .device_extensions = {"VK_KHR_swapchain"}});
    set_name = DEVICE_FUNCTION(&gpu, vkSetDebugUtilsObjectNameEXT);
    begin_label = DEVICE_FUNCTION(&gpu, vkCmdBeginDebugUtilsLabelEXT);
    end_label = DEVICE_FUNCTION(&gpu, vkCmdEndDebugUtilsLabelEXT);
    for (int i = 0; i < 2 * REGIONS; i++)
        snprintf(texts[i], sizeof *texts, "BasePass/Material_%04d_Mesh", i);
    VkBuffer *kept = calloc((size_t)frames / FRAMES_PER_KEPT_BUFFER + 1, sizeof(VkBuffer));
    if (!kept)
        return 1;

    for (long frame = 0; frame < frames; frame++) {
        if (frame == fast_frames) {
            puts("paced");
            fflush(stdout);
        }
        if (frame >= fast_frames)
            nanosleep(&(struct timespec){.tv_nsec = 1000000000 / PACED_FRAME_RATE}, NULL);
        for (int i = 0; i < PASSING_BUFFERS; i++)
            vkDestroyBuffer(gpu.device, make_buffer(4096, "Transient/Upload"), NULL);
        if (frame % FRAMES_PER_KEPT_BUFFER == 0)
            kept[frame / FRAMES_PER_KEPT_BUFFER] = make_buffer(65536, "Streaming/Tile");
        VkDeviceMemory peak = frame == PEAK_FRAME ? make_peak() : VK_NULL_HANDLE;
        char outer[32] = "Frame";
        if (strcmp(words[1], "numbered") == 0)
            snprintf(outer, sizeof outer, "Frame %ld", frame);
        submit_frame(outer, strcmp(words[1], "changing") == 0);
        if (peak)
            vkFreeMemory(gpu.device, peak, NULL);
    }

    for (long frame = 0; frame < frames; frame += FRAMES_PER_KEPT_BUFFER)
        vkDestroyBuffer(gpu.device, kept[frame / FRAMES_PER_KEPT_BUFFER], NULL);
    free(kept);
    gpu_close(&gpu);
    print_bytes_written();
    return 0;
}
