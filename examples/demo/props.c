#include "scene.h"

#include <string.h>

enum {
    MESH_SIZE = 4096
};

static VkBuffer load_prop(const Gpu *gpu, VkDeviceMemory memory, char *mapped, int index) {
    static const float triangle[] = {0, -1, 1, 1, -1, 1};
    VkBufferCreateInfo info = gpu_buffer_info(MESH_SIZE, VK_BUFFER_USAGE_VERTEX_BUFFER_BIT);
    VkBuffer mesh;
    CHECK(vkCreateBuffer(gpu->device, &info, NULL, &mesh));
    GPUNAMES_NAME(gpu->device, mesh, "%s/%d", index < CRATE_COUNT ? "crate" : "barrel", index);
    size_t offset = (size_t)index * MESH_SIZE;
    CHECK(vkBindBufferMemory(gpu->device, mesh, memory, offset));
    memcpy(mapped + offset, triangle, sizeof triangle);
    return mesh;
}

Props load_props(const Gpu *gpu) {
    Props props;
    VkMemoryAllocateInfo info = gpu_memory_info(gpu, (VkDeviceSize)2 * PROP_COUNT * MESH_SIZE);
    CHECK(vkAllocateMemory(gpu->device, &info, NULL, &props.memory));
    GPUNAMES_NAME(gpu->device, props.memory, "Mesh Pool");
    void *mapped;
    CHECK(vkMapMemory(gpu->device, props.memory, 0, VK_WHOLE_SIZE, 0, &mapped));
    for (int i = 0; i < PROP_COUNT; i++)
        props.meshes[i] = load_prop(gpu, props.memory, mapped, i);
    return props;
}

void unload_props(const Gpu *gpu, const Props *props) {
    /* A deliberate leak: this forgets the crates. */
    for (int i = CRATE_COUNT; i < PROP_COUNT; i++)
        vkDestroyBuffer(gpu->device, props->meshes[i], NULL);
    vkFreeMemory(gpu->device, props->memory, NULL);
}
