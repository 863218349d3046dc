/* The hooks that allocate, begin, end, reset and execute command buffers. */
#include "vulkan/command_buffers.h"
#include "track/attributes.h"
#include "vulkan/debug_utils/labels.h"
#include "vulkan/gpu/passes/regions.h"
#include "vulkan/lifetimes.h"

#define FAMILIES_WITH_LABELS                                                                       \
    (VK_QUEUE_GRAPHICS_BIT | VK_QUEUE_COMPUTE_BIT | VK_QUEUE_TRANSFER_BIT | 0x20 /* decode */ |    \
     0x40 /* encode */ | VK_QUEUE_OPTICAL_FLOW_BIT_NV)

static void reset(CommandBuffer *commands) {
    os_lock(&commands->lock);
    label_list_clear(&commands->labels);
    os_unlock(&commands->lock);
    commands->is_recording = false;
    marks_reset(commands);
    regions_reset(commands);
}

static void release(Companion *companion, bool leaked) {
    CommandBuffer *commands = (CommandBuffer *)companion;
    reset(commands);
    label_list_free(&commands->labels);
    marks_free(commands);
    regions_free(commands);
    command_buffer_recycle(commands);
}

void describe_command_pool(Device *device, ObjectInfo *info, const void *create_info) {
    const VkCommandPoolCreateInfo *pool = create_info;
    uint64_t family = pool->queueFamilyIndex;
    info->usage = pool->flags;
    attribute_add(object_create(info), CAPTURE_BLOCK_INDEX, &family, sizeof family);
}

void after_vkAllocateCommandBuffers(Device *owner, const void *caller, VkDevice device,
                                    const VkCommandBufferAllocateInfo *pAllocateInfo,
                                    VkCommandBuffer *pCommandBuffers) {
    TrackedObject *pool =
        owned_object(&owner->owner, TYPE_VkCommandPool, HANDLE_BITS(pAllocateInfo->commandPool));
    uint64_t family = MAX_QUEUE_FAMILIES;
    attribute_get(pool, CAPTURE_BLOCK_INDEX, &family, sizeof family);
    for (uint32_t i = 0; i < pAllocateInfo->commandBufferCount; i++) {
        VkCommandBuffer handle = pCommandBuffers[i];
        ObjectInfo info =
            owned_info(&owner->owner, TYPE_VkCommandBuffer, pointer_bits(handle), caller);
        TrackedObject *object = child_create(pool, info);
        CommandBuffer *commands = object ? command_buffer_take_unused(handle) : NULL;
        if (!commands)
            continue;
        commands->companion.release = release;
        commands->device = owner;
        commands->id = object_id(object);
        commands->is_secondary = pAllocateInfo->level == VK_COMMAND_BUFFER_LEVEL_SECONDARY;
        commands->family = (uint32_t)family;
        commands->may_have_labels = family >= MAX_QUEUE_FAMILIES ||
                                    owner->families[family].queueFlags & FAMILIES_WITH_LABELS;
        marks_attach(commands, pool->object.usage & VK_COMMAND_POOL_CREATE_PROTECTED_BIT);
        regions_attach(commands);
        atomic_set_pointer(&commands->handle, handle);
        object_set_companion(object, &commands->companion);
        /* Another thread may still be retiring an older buffer that had this handle. */
        atomic_set_pointer(command_buffer_cache_entry(handle), commands);
        if (owner->owner.auto_names)
            auto_name(owner, info.key);
    }
}

void after_vkBeginCommandBuffer(Device *owner, const void *caller, VkCommandBuffer commandBuffer,
                                const VkCommandBufferBeginInfo *pBeginInfo) {
    CommandBuffer *commands = command_buffer_find(commandBuffer);
    if (!commands)
        return;
    reset(commands);
    commands->is_recording = true;
    marks_begin(commands, pBeginInfo);
}

VkResult on_vkEndCommandBuffer(Device *owner, PFN_vkEndCommandBuffer next,
                               VkCommandBuffer commandBuffer) {
    CommandBuffer *commands = command_buffer_find(commandBuffer);
    regions_end_run(commands);
    if (commands && commands->is_recording)
        labels_finish(commands);
    if (commands)
        commands->is_recording = false;
    return next(commandBuffer);
}

void after_vkResetCommandBuffer(Device *owner, const void *caller, VkCommandBuffer commandBuffer,
                                VkCommandBufferResetFlags flags) {
    CommandBuffer *commands = command_buffer_find(commandBuffer);
    if (commands)
        reset(commands);
}

static void reset_child(TrackedObject *child) {
    CommandBuffer *commands = object_companion(child);
    if (commands)
        reset(commands);
}

void after_vkResetCommandPool(Device *owner, const void *caller, VkDevice device,
                              VkCommandPool commandPool, VkCommandPoolResetFlags flags) {
    children_visit(owned_object(&owner->owner, TYPE_VkCommandPool, HANDLE_BITS(commandPool)),
                   reset_child);
}

/* Changing a secondary command buffer invalidates the primary that executes it, so the secondary's
 * labels are final and can be copied now. */
void on_vkCmdExecuteCommands(Device *owner, PFN_vkCmdExecuteCommands next,
                             VkCommandBuffer commandBuffer, uint32_t commandBufferCount,
                             const VkCommandBuffer *pCommandBuffers) {
    CommandBuffer *primary = command_buffer_find(commandBuffer);
    regions_end_run(primary);
    for (uint32_t i = 0; primary && i < commandBufferCount; i++) {
        const CommandBuffer *secondary = command_buffer_find(pCommandBuffers[i]);
        if (!secondary || !secondary->is_secondary || secondary->is_recording)
            continue;
        marks_execute(primary, secondary);
        os_lock(&primary->lock);
        label_list_append(&primary->labels, &secondary->labels);
        os_unlock(&primary->lock);
    }
    next(commandBuffer, commandBufferCount, pCommandBuffers);
}
