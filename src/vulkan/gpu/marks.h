/* The timestamps and crumbs that are put into a program's command buffer beside its labels.
 * Each function but marks_label() accepts NULL, and a command buffer that has no marks. */
#ifndef GPUNAMES_VULKAN_GPU_MARKS_H
#define GPUNAMES_VULKAN_GPU_MARKS_H

#include "vulkan/command_buffers.h"
#include "vulkan/gpu/device_state.h"

/* One for each label, and with breadcrumbs one at each edge of a render pass. */
typedef struct Mark {
    uint32_t position; /* as in CaptureFlight, but within its command buffer */
    uint32_t slot;
    uint8_t untimed; /* a CaptureUntimed, or TIMED */
    uint8_t kind;    /* the label's CaptureBlockKind; 0 at an edge */
    bool has_crumb;
    bool resets_itself; /* its query, as it may run several times with no reset of ours between */
} Mark;

/* Both are arrays in a Text. */
typedef struct MarkList {
    Text marks;
    Text blocks; /* the first slots of those that it has taken, as uint32_t */
    uint32_t next_slot, slots_left;
    FamilyProbes abilities; /* in this recording */
    bool is_protected, is_simultaneous;

    bool is_in_pass;
    uint8_t pass_forbids; /* timestamps, as a CaptureUntimed; or TIMED */
    bool pass_is_multiview, pass_suspends, pass_is_video;
    bool is_per_tile; /* commands run once for each tile */
    bool is_suspended;
    /* Rendering that another command buffer has suspended may be resumed in this one, and nothing
     * may come between. So until its first action shows which it is, marks are only listed. */
    bool is_deferring;
    bool starts_by_resuming;
} MarkList;

static inline Mark *marks_at(const Text *marks, size_t index) {
    return (Mark *)(void *)marks->bytes + index;
}

static inline size_t marks_count(const Text *marks) {
    return marks->length / sizeof(Mark);
}

void marks_attach(CommandBuffer *commands, bool is_protected);
void marks_begin(CommandBuffer *commands, const VkCommandBufferBeginInfo *info);
void marks_reset(CommandBuffer *commands);
void marks_free(CommandBuffer *commands);

/* After the label has been added to the command buffer's list. */
void marks_label(CommandBuffer *commands, CaptureBlockKind kind);
void marks_before_action(CommandBuffer *commands);
/* Before the secondary's labels are added to the primary's list. */
void marks_execute(CommandBuffer *primary, const CommandBuffer *secondary);

/* What a pass is like, as far as marks care. */
typedef struct Pass {
    bool is_multiview, has_secondaries, resumes, suspends, is_video;
} Pass;

void marks_enter_pass(CommandBuffer *commands, Pass pass);
void marks_next_subpass(CommandBuffer *commands, bool has_secondaries);
void marks_leave_pass(CommandBuffer *commands);
void marks_set_per_tile(CommandBuffer *commands, bool is_per_tile);

/* Records the mark's commands. */
void marks_write(const Probes *probes, VkCommandBuffer handle, const Mark *mark);
/* Takes back a mark that was only listed. */
void marks_withdraw(Mark *mark, CaptureUntimed reason);

/* Whether the render pass has several views; an unknown one may have. */
bool passes_is_multiview(const Device *device, VkRenderPass pass);

#endif
