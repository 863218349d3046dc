/* Command buffers. It aborts on a command that their queue family does not allow. */
#include "driver.h"

typedef struct Pool {
    FakeCommands *first;
    uint32_t family;
    bool is_protected;
} Pool;

static VkResult succeed(void) {
    return VK_SUCCESS;
}

static VkResult create_pool(VkDevice device, const VkCommandPoolCreateInfo *info,
                            const void *allocator, Pool **pool) {
    *pool = calloc(1, sizeof **pool);
    (*pool)->family = info->queueFamilyIndex;
    (*pool)->is_protected = info->flags & VK_COMMAND_POOL_CREATE_PROTECTED_BIT;
    return VK_SUCCESS;
}

static void destroy_pool(VkDevice device, Pool *pool) {
    for (FakeCommands *commands = pool ? pool->first : NULL, *next; commands; commands = next) {
        next = commands->next;
        free(commands->steps);
        free(commands);
    }
    free(pool);
}

static VkResult allocate_commands(VkDevice device, const VkCommandBufferAllocateInfo *info,
                                  FakeCommands **out) {
    Pool *pool = (Pool *)info->commandPool;
    for (uint32_t i = 0; i < info->commandBufferCount; i++) {
        out[i] = fake_dispatchable(sizeof(FakeCommands));
        out[i]->family = pool->family;
        out[i]->is_protected = pool->is_protected;
        out[i]->next = pool->first;
        pool->first = out[i];
    }
    return VK_SUCCESS;
}

static VkResult begin_commands(FakeCommands *commands) {
    commands->count = 0;
    return VK_SUCCESS;
}

static void add(FakeCommands *commands, FakeStep step) {
    FAKE_REQUIRE(!commands->is_protected || step.kind == FAKE_WORK);
    if (commands->count == commands->capacity) {
        commands->capacity = commands->capacity * 2 + 8;
        FakeStep *steps = realloc(commands->steps, commands->capacity * sizeof step);
        FAKE_REQUIRE(steps);
        commands->steps = steps;
    }
    commands->steps[commands->count++] = step;
}

static void execute(FakeCommands *commands, uint32_t count, FakeCommands *const *secondaries) {
    for (uint32_t i = 0; i < count; i++)
        for (size_t step = 0; step < secondaries[i]->count; step++)
            add(commands, secondaries[i]->steps[step]);
}

static void fill(FakeCommands *commands, FakeBuffer *buffer, VkDeviceSize offset, VkDeviceSize size,
                 uint32_t value) {
    FAKE_REQUIRE(!commands->is_in_pass && offset + size <= buffer->size);
    add(commands, (FakeStep){FAKE_FILL, (uint32_t)size / 4, value, buffer->bytes + offset});
}

static void write_marker(FakeCommands *commands, VkFlags stage, FakeBuffer *buffer,
                         VkDeviceSize offset, uint32_t value) {
    FAKE_REQUIRE(!commands->is_in_video && !commands->is_per_tile);
    add(commands, (FakeStep){FAKE_FILL, 1, value, buffer->bytes + offset});
}

static void set_checkpoint(FakeCommands *commands, void *marker) {
    FAKE_REQUIRE(!commands->is_in_video);
    add(commands, (FakeStep){.kind = FAKE_CHECKPOINT, .target = marker});
}

static void write_timestamp(FakeCommands *commands, VkFlags stage, uint64_t *pool, uint32_t query) {
    FAKE_REQUIRE(fake_families[commands->family].timestampValidBits && !commands->is_per_tile);
    add(commands, (FakeStep){FAKE_STAMP, 1, .queries = pool + query});
}

static void reset_queries(FakeCommands *commands, uint64_t *pool, uint32_t first, uint32_t count) {
    FAKE_REQUIRE(!commands->is_in_pass && commands->family != FAKE_TRANSFER_FAMILY);
    add(commands, (FakeStep){FAKE_RESET, count, .queries = pool + first});
}

static void copy_results(FakeCommands *commands, uint64_t *pool, uint32_t first, uint32_t count,
                         FakeBuffer *buffer, VkDeviceSize offset) {
    FAKE_REQUIRE(!commands->is_in_pass && commands->family != FAKE_TRANSFER_FAMILY);
    add(commands, (FakeStep){FAKE_COPY, count, 0, buffer->bytes + offset, pool + first});
}

static void work(FakeCommands *commands, FakeBuffer *buffer, VkDeviceSize offset, VkDeviceSize size,
                 const FakeWork *cue) {
    add(commands, (FakeStep){cue->loses_device ? FAKE_LOSE : FAKE_WORK, 0,
                             cue->loses_device ? cue->fault_address : cue->ns});
}

/* Its first count is how many nanoseconds it takes. */
static void dispatch(FakeCommands *commands, uint32_t ns) {
    add(commands, (FakeStep){.kind = FAKE_WORK, .value = ns});
}

static void trace_rays(FakeCommands *commands, const void *generation, const void *miss,
                       const void *hit, const void *callable, uint32_t ns) {
    dispatch(commands, ns);
}

static void begin_pass(FakeCommands *commands) {
    commands->is_in_pass = true;
}

static void end_pass(FakeCommands *commands) {
    commands->is_in_pass = false;
}

static void toggle_video(FakeCommands *commands) {
    commands->is_in_pass = commands->is_in_video = !commands->is_in_video;
}

static void toggle_per_tile(FakeCommands *commands) {
    commands->is_per_tile = !commands->is_per_tile;
}

const FakeFunction fake_command_functions[] = {
    FAKE(vkCreateCommandPool, create_pool),
    FAKE(vkDestroyCommandPool, destroy_pool),
    FAKE(vkAllocateCommandBuffers, allocate_commands),
    FAKE(vkFreeCommandBuffers, succeed),
    FAKE(vkBeginCommandBuffer, begin_commands),
    FAKE(vkEndCommandBuffer, succeed),
    FAKE(vkCmdExecuteCommands, execute),
    FAKE(vkResetCommandPool, succeed),
    FAKE(vkCmdPipelineBarrier, succeed),
    FAKE(vkCmdFillBuffer, fill),
    FAKE(vkCmdWriteBufferMarkerAMD, write_marker),
    FAKE(vkCmdSetCheckpointNV, set_checkpoint),
    FAKE(vkCmdWriteTimestamp, write_timestamp),
    FAKE(vkCmdResetQueryPool, reset_queries),
    FAKE(vkCmdCopyQueryPoolResults, copy_results),
    FAKE(vkCmdUpdateBuffer, work),
    FAKE(vkCmdBindPipeline, succeed),
    FAKE(vkCmdBindShadersEXT, succeed),
    FAKE(vkCmdDispatch, dispatch),
    FAKE(vkCmdDraw, dispatch),
    FAKE(vkCmdTraceRaysKHR, trace_rays),
    FAKE(vkCmdBeginRendering, begin_pass),
    FAKE(vkCmdEndRendering, end_pass),
    FAKE(vkCmdEndRendering2KHR, end_pass),
    FAKE(vkCmdBeginVideoCodingKHR, toggle_video),
    FAKE(vkCmdEndVideoCodingKHR, toggle_video),
    FAKE(vkCmdBeginPerTileExecutionQCOM, toggle_per_tile),
    FAKE(vkCmdEndPerTileExecutionQCOM, toggle_per_tile),
    {NULL},
};
