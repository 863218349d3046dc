/* Where a command buffer is among its render passes, which decides what a mark may be. */
#include "vulkan/gpu/marks.h"
#include "vulkan/lifetimes.h"

/* Kept as the object's usage. */
enum {
    PASS_IS_MULTIVIEW = 1
};

/* VK_RENDERING_CONTENTS_INLINE_BIT_KHR, which is newer than the oldest headers that we build with.
 */
enum {
    RENDERING_CONTENTS_INLINE = 0x10
};

void describe_render_pass(Device *device, ObjectInfo *info, const void *create_info) {
    const VkRenderPassMultiviewCreateInfo *views =
        chain_find(((const VkRenderPassCreateInfo *)create_info)->pNext,
                   VK_STRUCTURE_TYPE_RENDER_PASS_MULTIVIEW_CREATE_INFO);
    /* Either all subpasses have a view mask, or none has. */
    info->usage = views && views->subpassCount && views->pViewMasks[0] ? PASS_IS_MULTIVIEW : 0;
    object_create(info);
}

void describe_render_pass_2(Device *device, ObjectInfo *info, const void *create_info) {
    const VkRenderPassCreateInfo2 *pass = create_info;
    info->usage = pass->subpassCount && pass->pSubpasses[0].viewMask ? PASS_IS_MULTIVIEW : 0;
    object_create(info);
}

bool passes_is_multiview(const Device *device, VkRenderPass pass) {
    const TrackedObject *object =
        owned_object(&device->owner, TYPE_VkRenderPass, HANDLE_BITS(pass));
    return !object || object->object.usage == PASS_IS_MULTIVIEW ||
           object->object.flags & CAPTURE_OBJECT_ADOPTED;
}

void before_vkCmdBeginRenderPass(CommandBuffer *commands, VkCommandBuffer commandBuffer,
                                 const VkRenderPassBeginInfo *pRenderPassBegin,
                                 VkSubpassContents contents) {
    if (commands)
        marks_enter_pass(commands,
                         (Pass){passes_is_multiview(commands->device, pRenderPassBegin->renderPass),
                                contents == VK_SUBPASS_CONTENTS_SECONDARY_COMMAND_BUFFERS});
}

void before_vkCmdBeginRenderPass2(CommandBuffer *commands, VkCommandBuffer commandBuffer,
                                  const VkRenderPassBeginInfo *pRenderPassBegin,
                                  const VkSubpassBeginInfo *pSubpassBeginInfo) {
    before_vkCmdBeginRenderPass(commands, commandBuffer, pRenderPassBegin,
                                pSubpassBeginInfo->contents);
}

void before_vkCmdNextSubpass(CommandBuffer *commands, VkCommandBuffer commandBuffer,
                             VkSubpassContents contents) {
    marks_next_subpass(commands, contents == VK_SUBPASS_CONTENTS_SECONDARY_COMMAND_BUFFERS);
}

void before_vkCmdNextSubpass2(CommandBuffer *commands, VkCommandBuffer commandBuffer,
                              const VkSubpassBeginInfo *pSubpassBeginInfo,
                              const VkSubpassEndInfo *pSubpassEndInfo) {
    before_vkCmdNextSubpass(commands, commandBuffer, pSubpassBeginInfo->contents);
}

void before_vkCmdBeginRendering(CommandBuffer *commands, VkCommandBuffer commandBuffer,
                                const VkRenderingInfo *pRenderingInfo) {
    VkRenderingFlags flags = pRenderingInfo->flags;
    marks_enter_pass(commands, (Pass){pRenderingInfo->viewMask != 0,
                                      flags & VK_RENDERING_CONTENTS_SECONDARY_COMMAND_BUFFERS_BIT &&
                                          !(flags & RENDERING_CONTENTS_INLINE),
                                      flags & VK_RENDERING_RESUMING_BIT,
                                      flags & VK_RENDERING_SUSPENDING_BIT});
}

/* A video coding scope allows timestamps, but neither transfers nor buffer markers. */
void before_vkCmdBeginVideoCodingKHR(CommandBuffer *commands, VkCommandBuffer commandBuffer,
                                     const VkVideoBeginCodingInfoKHR *pBeginInfo) {
    marks_enter_pass(commands, (Pass){.is_video = true});
}
