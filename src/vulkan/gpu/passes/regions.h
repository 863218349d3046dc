/* The automatic regions of --passes: one for each render pass instance, dispatch and ray trace, and
 * for each run of copies or of builds. Each begins and ends within one command buffer. They are
 * recorded and marked like the program's labels, and never passed down.
 *
 * A command buffer owns its PassRegions. Only the thread that is recording or resetting it may call
 * these. All accept NULL, and a command buffer that has no PassRegions. */
#ifndef GPUNAMES_VULKAN_GPU_PASSES_REGIONS_H
#define GPUNAMES_VULKAN_GPU_PASSES_REGIONS_H

#include "vulkan/gpu/marks.h"

/* generator/exceptions.py says which commands do which. */
typedef enum WorkKind {
    WORK_NONE,
    WORK_PASS,
    WORK_DISPATCH,
    WORK_RAYS,
    WORK_GENERATED,
    WORK_COPIES,
    WORK_BUILDS,
} WorkKind;

/* Call it after marks_attach(). It does nothing without --passes. */
void regions_attach(CommandBuffer *commands);
void regions_reset(CommandBuffer *commands);
void regions_free(CommandBuffer *commands);

/* Ends a run of copies or builds. Call it before a label, before secondary command buffers, and at
 * the end of the recording. */
void regions_end_run(CommandBuffer *commands);
/* For an action command that has no region. It includes marks_before_action(). */
void regions_before_action(CommandBuffer *commands);
/* These two stand around a command that has one. The first includes marks_before_action(). */
void regions_before_work(CommandBuffer *commands, WorkKind kind);
void regions_after_work(CommandBuffer *commands);

/* Call it before a pass begins, with the info of one kind or, for video coding, of neither. It
 * includes marks_enter_pass(). */
void regions_before_pass(CommandBuffer *commands, Pass pass, const VkRenderPassBeginInfo *begin,
                         const VkRenderingInfo *rendering);
void regions_after_pass_start(CommandBuffer *commands);
/* These two stand around the end of a pass. The second includes marks_leave_pass(). */
void regions_before_pass_end(CommandBuffer *commands);
void regions_after_pass_end(CommandBuffer *commands);

void regions_bind_pipeline(CommandBuffer *commands, VkPipelineBindPoint point, VkPipeline pipeline);
/* `shaders` may be NULL, which unbinds the stages. */
void regions_bind_shaders(CommandBuffer *commands, uint32_t count,
                          const VkShaderStageFlagBits *stages, const uint64_t *shaders);

#endif
