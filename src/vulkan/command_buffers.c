#include "vulkan/command_buffers.h"

#include <stdlib.h>

/* Threads allocate command buffers at the same time. So unused states are kept on several lists,
 * the stripes, each with a lock of its own. */
enum {
    STRIPES = 16
};

static struct Stripe {
    _Alignas(64) OsLock lock;
    CommandBuffer *unused;
} stripes[STRIPES];

CommandBuffer *command_buffer_cache[1 << COMMAND_BUFFER_CACHE_BITS];

void command_buffers_forget(void) {
    memset(command_buffer_cache, 0, sizeof command_buffer_cache);
    memset(stripes, 0, sizeof stripes);
}

CommandBuffer *command_buffer_find_slowly(VkCommandBuffer handle) {
    CommandBuffer *commands =
        object_companion_by_handle(pointer_bits(handle), TYPE_VkCommandBuffer);
    if (commands)
        atomic_set_pointer(command_buffer_cache_entry(handle), commands);
    return commands;
}

static struct Stripe *stripe_of(VkCommandBuffer handle) {
    return &stripes[(hash_word(pointer_bits(handle)) >> 32) % STRIPES];
}

void command_buffer_recycle(CommandBuffer *commands) {
    struct Stripe *stripe = stripe_of(commands->handle);
    atomic_set_pointer(&commands->handle, NULL);
    os_lock(&stripe->lock);
    commands->next_unused = stripe->unused;
    stripe->unused = commands;
    os_unlock(&stripe->lock);
}

CommandBuffer *command_buffer_take_unused(VkCommandBuffer handle) {
    struct Stripe *stripe = stripe_of(handle);
    os_lock(&stripe->lock);
    CommandBuffer *commands = stripe->unused;
    if (commands)
        stripe->unused = commands->next_unused;
    os_unlock(&stripe->lock);
    /* The padding keeps buffers that different threads record out of each other's cache lines. */
    if (!commands && !(commands = calloc(1, sizeof *commands + 64)))
        capture_note_fault(CAPTURE_FAULT_OUT_OF_MEMORY);
    return commands;
}
