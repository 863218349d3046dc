/* Marks: the places in a program's command buffer at which the layer writes a timestamp, a
 * breadcrumb or both. Each label's begin, end or insert has a mark. Where breadcrumbs cannot be
 * written inside a render pass, there is also one just before and just after the pass.
 *
 * A command buffer owns its MarkList, and holds the marks' queries until it is reset. Only the
 * thread that is recording or resetting it may call these, which Vulkan already demands of the
 * program. The functions that take a command buffer accept one with no MarkList, and NULL too,
 * except for marks_attach(), marks_label() and marks_bound(). */
#ifndef GPUNAMES_VULKAN_GPU_MARKS_H
#define GPUNAMES_VULKAN_GPU_MARKS_H

#include "vulkan/command_buffers.h"
#include "vulkan/gpu/device_state.h"

typedef struct Mark {
    uint32_t position; /* as in CaptureSubmissionProgress, but within its command buffer */
    uint32_t query; /* the number of its query and of its breadcrumb or checkpoint, if it has any */
    uint8_t untimed; /* a CaptureUntimed, or TIMED */
    uint8_t kind;    /* the label's CaptureBlockKind, or 0 at the edge of a render pass */
    bool has_breadcrumb;
    bool has_checkpoint; /* See faults/checkpoints.h. */
    /* It resets its own query, because it may run several times with no added commands between. */
    bool resets_itself;
} Mark;

typedef LIST_OF(Mark) Marks;

/* The driver takes any value for a checkpoint, and does not read through it. */
static inline const void *marks_checkpoint(const Mark *mark) {
    return (const void *)((uintptr_t)mark->query + 1);
}

typedef struct MarkList {
    Marks marks;
    LIST_OF(uint32_t) blocks; /* the first query of each block that the command buffer holds */
    uint32_t next_query, queries_left; /* in the newest block */
    FamilyAbilities abilities;         /* those of its family, less what this recording rules out */
    bool is_protected, is_simultaneous;

    bool is_in_pass;
    uint8_t pass_forbids; /* why the current subpass allows no timestamps, or TIMED if it does */
    bool pass_is_multiview, pass_suspends, pass_is_video, pass_has_region;
    bool is_per_tile;  /* Commands now run once for each tile. */
    bool is_suspended; /* Dynamic rendering has been suspended and not yet resumed. */
    /* This command buffer may resume rendering that another one suspended, and then no action
     * command may come before that. So marks are only listed, not recorded, until the first action
     * command shows whether it resumes. */
    bool is_deferring;
    bool starts_by_resuming;
} MarkList;

/* Gives a new command buffer a MarkList, if its device has timestamps or breadcrumbs on. */
void marks_attach(CommandBuffer *commands, bool is_protected);
void marks_begin(CommandBuffer *commands, const VkCommandBufferBeginInfo *info);
void marks_reset(CommandBuffer *commands);
void marks_free(CommandBuffer *commands);

/* Call it after the label has been added to the command buffer's labels. */
void marks_label(CommandBuffer *commands, CaptureBlockKind kind);
/* Adds the mark for the begin or end of an automatic region, which has no label yet. Until it gets
 * one, it counts as the edge of a pass. Returns false if memory has run out. */
bool marks_bound(CommandBuffer *commands, CaptureBlockKind kind);
/* Call it before a dispatch, copy or other action command. It records the deferred marks. */
void marks_before_action(CommandBuffer *commands);
/* Call it before the secondary's labels are added to those of the primary. */
void marks_execute(CommandBuffer *primary, const CommandBuffer *secondary);

/* The properties of a render pass or video coding scope that limit what a mark may write. */
typedef struct Pass {
    bool is_multiview, has_secondaries, resumes, suspends, is_video;
    bool has_region; /* --passes puts marks at its edges. */
} Pass;

void marks_enter_pass(CommandBuffer *commands, Pass pass);
void marks_next_subpass(CommandBuffer *commands, bool has_secondaries);
void marks_leave_pass(CommandBuffer *commands);
void marks_set_per_tile(CommandBuffer *commands, bool is_per_tile);

/* Records the mark's timestamp and breadcrumb into the command buffer `handle`. */
void marks_write(const GpuDevice *gpu, VkCommandBuffer handle, const Mark *mark);
/* Makes a mark that has not been recorded write nothing, and gives the reason. */
void marks_withdraw(Mark *mark, CaptureUntimed reason);

#endif
