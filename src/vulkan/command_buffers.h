/* The state of command buffers: whether they are recording, and their labels. */
#ifndef GPUNAMES_VULKAN_COMMAND_BUFFERS_H
#define GPUNAMES_VULKAN_COMMAND_BUFFERS_H

#include "track/labels.h"
#include "vulkan/owner.h"

/* Reused but never freed, so that a stale pointer to one is safe to check. */
struct CommandBuffer {
    Companion companion;
    VkCommandBuffer handle; /* NULL while it is unused */
    Device *device;
    /* The program keeps its calls on one buffer apart. The lock is for other threads, which read
     * the open labels for a message. */
    OsLock lock;
    bool is_recording;
    bool is_secondary;
    bool may_have_labels; /* by its queue family */
    LabelList labels;
    uint64_t id;
    uint32_t family;
    struct MarkList *marks; /* NULL unless labels are followed on the GPU */
    CommandBuffer *next_unused;
};

enum {
    COMMAND_BUFFER_CACHE_BITS = 12
};

extern CommandBuffer *command_buffer_cache[1 << COMMAND_BUFFER_CACHE_BITS];

static inline CommandBuffer **command_buffer_cache_entry(VkCommandBuffer handle) {
    return &command_buffer_cache[hash_word(pointer_bits(handle)) >>
                                 (64 - COMMAND_BUFFER_CACHE_BITS)];
}

CommandBuffer *command_buffer_find_slowly(VkCommandBuffer handle);

/* NULL if it is not tracked. The handle may be junk. No lock is taken once it has been found. */
static inline CommandBuffer *command_buffer_find(VkCommandBuffer handle) {
    CommandBuffer *cached = atomic_get_pointer(command_buffer_cache_entry(handle));
    if (cached && atomic_get_pointer(&cached->handle) == handle && handle)
        return cached;
    return command_buffer_find_slowly(handle);
}

/* Returns unused state for a new command buffer, or NULL if memory has run out. The caller fills it
 * in, and sets `handle` last. */
CommandBuffer *command_buffer_take_unused(VkCommandBuffer handle);
/* Makes the state unused again. The caller has freed its labels and whatever else it pointed to. */
void command_buffer_recycle(CommandBuffer *commands);

/* In the child of a fork. */
void command_buffers_forget(void);

#endif
