/* Memory and buffers. A buffer's device address is that of its bytes. */
#include "driver.h"

static VkResult allocate_memory(VkDevice device, const VkMemoryAllocateInfo *info,
                                const void *allocator, void **memory) {
    FAKE_REQUIRE(!fake_option("amd") || (info->memoryTypeIndex == FAKE_AMD_MEMORY_TYPE &&
                                         fake_enabled(device)->coherent_memory));
    *memory = calloc(1, info->allocationSize);
    return VK_SUCCESS;
}

static void free_memory(VkDevice device, void *memory) {
    free(memory);
}

static VkResult map_memory(VkDevice device, char *memory, VkDeviceSize offset, VkDeviceSize size,
                           VkFlags flags, void **bytes) {
    *bytes = memory + offset;
    return VK_SUCCESS;
}

static VkResult create_buffer(VkDevice device, const VkBufferCreateInfo *info,
                              const void *allocator, FakeBuffer **buffer) {
    FAKE_REQUIRE(fake_enabled(device)->queues);
    *buffer = calloc(1, sizeof **buffer);
    (*buffer)->size = info->size;
    return VK_SUCCESS;
}

static void destroy_buffer(VkDevice device, FakeBuffer *buffer) {
    if (buffer && buffer->size == FAKE_NOISY_BUFFER_SIZE)
        fake_warn(VK_OBJECT_TYPE_BUFFER, (uint64_t)buffer);
    free(buffer);
}

static void buffer_needs(VkDevice device, const FakeBuffer *buffer, VkMemoryRequirements *needs) {
    *needs = (VkMemoryRequirements){buffer->size, 16, fake_option("amd") ? 15 : 3};
}

static VkResult bind_buffer(VkDevice device, FakeBuffer *buffer, char *memory,
                            VkDeviceSize offset) {
    buffer->bytes = memory + offset;
    return VK_SUCCESS;
}

static VkDeviceAddress buffer_address(VkDevice device, const VkBufferDeviceAddressInfo *info) {
    FAKE_REQUIRE(fake_enabled(device)->addresses);
    return (VkDeviceAddress)((const FakeBuffer *)info->buffer)->bytes;
}

const FakeFunction fake_memory_functions[] = {
    FAKE(vkAllocateMemory, allocate_memory),
    FAKE(vkFreeMemory, free_memory),
    FAKE(vkMapMemory, map_memory),
    FAKE(vkCreateBuffer, create_buffer),
    FAKE(vkDestroyBuffer, destroy_buffer),
    FAKE(vkGetBufferMemoryRequirements, buffer_needs),
    FAKE(vkBindBufferMemory, bind_buffer),
    FAKE(vkGetBufferDeviceAddress, buffer_address),
    {NULL},
};
