/* The hooks that tell where a command buffer is among its render passes, which decides what
 * a mark may write, and where automatic regions lie. They run on the thread that records the
 * command buffer. */
#include "vulkan/gpu/multiview.h"
#include "vulkan/gpu/passes/regions.h"

/* VK_RENDERING_CONTENTS_INLINE_BIT_KHR, which is newer than the oldest headers that we build with.
 */
enum {
    RENDERING_CONTENTS_INLINE = 0x10
};

void before_vkCmdBeginRenderPass(CommandBuffer *commands, VkCommandBuffer commandBuffer,
                                 const VkRenderPassBeginInfo *pRenderPassBegin,
                                 VkSubpassContents contents) {
    if (commands)
        regions_before_pass(
            commands,
            (Pass){.is_multiview =
                       render_pass_is_multiview(commands->device, pRenderPassBegin->renderPass),
                   .has_secondaries = contents == VK_SUBPASS_CONTENTS_SECONDARY_COMMAND_BUFFERS},
            pRenderPassBegin, NULL);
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
    regions_before_pass(
        commands,
        (Pass){.is_multiview = pRenderingInfo->viewMask != 0,
               .has_secondaries = flags & VK_RENDERING_CONTENTS_SECONDARY_COMMAND_BUFFERS_BIT &&
                                  !(flags & RENDERING_CONTENTS_INLINE),
               .resumes = flags & VK_RENDERING_RESUMING_BIT,
               .suspends = flags & VK_RENDERING_SUSPENDING_BIT},
        NULL, pRenderingInfo);
}

/* A video coding scope allows timestamps, but neither transfers nor buffer markers. */
void before_vkCmdBeginVideoCodingKHR(CommandBuffer *commands, VkCommandBuffer commandBuffer,
                                     const VkVideoBeginCodingInfoKHR *pBeginInfo) {
    regions_before_pass(commands, (Pass){.is_video = true}, NULL, NULL);
}
