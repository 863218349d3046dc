/* The layer's state for each command buffer: whether it is recording, and its labels. The module
 * owns that state, and hooks/command_buffers.c fills it in. Any thread may look a command buffer
 * up. Only the thread that is using the command buffer may change its state. */
#ifndef GPUNAMES_VULKAN_COMMAND_BUFFERS_H
#define GPUNAMES_VULKAN_COMMAND_BUFFERS_H

#include "track/labels.h"
#include "vulkan/owner.h"

/* These are reused but never freed, so a stale pointer to one can safely be checked by its
 * handle. */
struct CommandBuffer {
    Companion companion;
    VkCommandBuffer handle; /* This is NULL while the state is unused. */
    Device *device;
    /* Vulkan makes the program synchronize its own calls on one command buffer. This lock is for
     * other threads, which read the open labels to add them to a message. Most regions begin and
     * end without it; see label_list_try_begin(). */
    OsLock lock;
    bool is_recording;
    bool is_secondary;
    bool may_have_labels; /* Its queue family supports label commands. */
    LabelList labels;
    uint64_t id;
    uint32_t family;
    struct MarkList *marks;      /* This is NULL unless labels are timed or followed on the GPU. */
    struct PassRegions *regions; /* This is NULL without --passes. */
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

static inline CommandBuffer *command_buffer_find_cached(VkCommandBuffer handle) {
    CommandBuffer *cached = atomic_get_pointer(command_buffer_cache_entry(handle));
    return cached && atomic_get_pointer(&cached->handle) == handle && handle ? cached : NULL;
}

/* Returns NULL if the command buffer is not tracked. The handle may be invalid, since nothing is
 * read through it. A handle that is in the cache is found without a lock. */
static inline CommandBuffer *command_buffer_find(VkCommandBuffer handle) {
    CommandBuffer *cached = command_buffer_find_cached(handle);
    return cached ? cached : command_buffer_find_slowly(handle);
}

/* Returns unused state for a new command buffer, or NULL if memory has run out. The caller fills it
 * in, and sets `handle` last. */
CommandBuffer *command_buffer_take_unused(VkCommandBuffer handle);
/* Makes the state unused again. The caller has freed its labels and whatever else it pointed to. */
void command_buffer_recycle(CommandBuffer *commands);

/* For the child of a fork: forgets all command buffers. */
void command_buffers_forget(void);

#endif
