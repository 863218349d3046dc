/* Nested and inserted command-buffer labels inside a queue label. See `gpunames labels`. */
#include "gpu.h"

#include <gpunames.h>

static void draw_house(VkCommandBuffer commands) {
    GPUNAMES_SCOPE_COLOR(commands, 0xb07aa1, "House");
    for (int wall = 0; wall < 4; wall++) {
        GPUNAMES_SCOPE(commands, "Wall");
        GPUNAMES_INSERT(commands, "Window");
    }
    GPUNAMES_BEGIN(commands, "Roof");
    GPUNAMES_END(commands);
}

int main(void) {
    Gpu gpu = gpu_open(NULL);
    GPUNAMES_INIT(gpu.instance);
    GPUNAMES_NAME(gpu.device, gpu.queue, "Graphics");

    GPUNAMES_BEGIN(gpu.queue, "Main render");
    for (int street = 0; street < 2; street++) {
        GPUNAMES_INSERT(gpu.queue, "Street %d", street);
        VkCommandBuffer commands = gpu_begin(&gpu);
        draw_house(commands);
        GPUNAMES_INSERT(commands, "Done");
        gpu_run(&gpu, commands);
    }
    GPUNAMES_END(gpu.queue);
    gpu_close(&gpu);
    return 0;
}
