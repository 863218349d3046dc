#include "scene.h"

enum {
    TRACK_SIZE = 64 << 10
};

/* A deliberate fault: nothing removes an old track until the scene is unloaded. */
void add_track(const Gpu *gpu, Tracks *tracks) {
    int index = tracks->count++;
    VkBufferCreateInfo buffer = gpu_buffer_info(TRACK_SIZE, VK_BUFFER_USAGE_VERTEX_BUFFER_BIT);
    CHECK(vkCreateBuffer(gpu->device, &buffer, NULL, &tracks->meshes[index]));
    GPUNAMES_NAME(gpu->device, tracks->meshes[index], "Tyre track %d", index);
    VkMemoryAllocateInfo memory = gpu_memory_info(gpu, TRACK_SIZE);
    CHECK(vkAllocateMemory(gpu->device, &memory, NULL, &tracks->memories[index]));
    CHECK(vkBindBufferMemory(gpu->device, tracks->meshes[index], tracks->memories[index], 0));
}

void remove_tracks(const Gpu *gpu, Tracks *tracks) {
    for (int i = 0; i < tracks->count; i++) {
        vkDestroyBuffer(gpu->device, tracks->meshes[i], NULL);
        vkFreeMemory(gpu->device, tracks->memories[i], NULL);
    }
    tracks->count = 0;
}
