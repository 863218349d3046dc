/* Memory, buffers, command buffers and queues. */
#include "driver.h"

typedef struct Commands {
    VK_LOADER_DATA loader;
    struct Commands *next;
} Commands;

typedef struct Pool {
    Commands *first;
} Pool;

typedef struct Buffer {
    VkDeviceSize size;
} Buffer;

static VkResult succeed(void) {
    return VK_SUCCESS;
}

static VkResult create_pool(VkDevice device, const void *info, const void *allocator, Pool **pool) {
    *pool = calloc(1, sizeof **pool);
    return VK_SUCCESS;
}

static void destroy_pool(VkDevice device, Pool *pool) {
    for (Commands *commands = pool ? pool->first : NULL, *next; commands; commands = next) {
        next = commands->next;
        free(commands);
    }
    free(pool);
}

static VkResult allocate_commands(VkDevice device, const VkCommandBufferAllocateInfo *info,
                                  Commands **out) {
    Pool *pool = (Pool *)info->commandPool;
    for (uint32_t i = 0; i < info->commandBufferCount; i++) {
        out[i] = fake_dispatchable(sizeof(Commands));
        out[i]->next = pool->first;
        pool->first = out[i];
    }
    return VK_SUCCESS;
}

static VkResult allocate_memory(VkDevice device, const VkMemoryAllocateInfo *info,
                                const void *allocator, void **memory) {
    *memory = calloc(1, info->allocationSize);
    return VK_SUCCESS;
}

static VkResult create_buffer(VkDevice device, const VkBufferCreateInfo *info,
                              const void *allocator, Buffer **buffer) {
    *buffer = calloc(1, sizeof **buffer);
    (*buffer)->size = info->size;
    return VK_SUCCESS;
}

static void destroy_buffer(VkDevice device, Buffer *buffer) {
    if (buffer && buffer->size == FAKE_NOISY_BUFFER_SIZE)
        fake_warn(VK_OBJECT_TYPE_BUFFER, (uint64_t)buffer);
    free(buffer);
}

static void destroy(VkDevice device, void *object) {
    free(object);
}

const FakeFunction fake_command_functions[] = {
    FAKE(vkAllocateMemory, allocate_memory),  FAKE(vkFreeMemory, destroy),
    FAKE(vkCreateBuffer, create_buffer),      FAKE(vkDestroyBuffer, destroy_buffer),
    FAKE(vkBindBufferMemory, succeed),        FAKE(vkCreateCommandPool, create_pool),
    FAKE(vkDestroyCommandPool, destroy_pool), FAKE(vkAllocateCommandBuffers, allocate_commands),
    FAKE(vkFreeCommandBuffers, succeed),      FAKE(vkBeginCommandBuffer, succeed),
    FAKE(vkEndCommandBuffer, succeed),        FAKE(vkQueueSubmit, succeed),
    FAKE(vkQueueWaitIdle, succeed),           {NULL},
};
