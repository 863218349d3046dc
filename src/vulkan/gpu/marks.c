#include "vulkan/gpu/marks.h"
#include "vulkan/debug_utils/own_calls.h"
#include "vulkan/gpu/multiview.h"

#include <stdlib.h>

static MarkList *list_of(const CommandBuffer *commands) {
    return commands ? commands->marks : NULL;
}

void marks_attach(CommandBuffer *commands, bool is_protected) {
    const Device *device = commands->device;
    if (!device->gpu || device->widest_offer == OFFER_IF_BELOW ||
        commands->family >= MAX_QUEUE_FAMILIES)
        return;
    commands->marks = calloc(1, sizeof *commands->marks);
    if (commands->marks)
        commands->marks->is_protected = is_protected;
    else
        capture_note_fault(CAPTURE_FAULT_OUT_OF_MEMORY);
}

/* A command buffer that is reset is not pending, so the GPU is done with its queries. If the CPU
 * has yet to read them, the submission holds their blocks too. */
void marks_reset(CommandBuffer *commands) {
    MarkList *list = list_of(commands);
    if (!list)
        return;
    for (size_t i = 0; i < list->blocks.count; i++)
        query_block_return(commands->device->gpu, list->blocks.items[i]);
    LIST_CLEAR(list->marks);
    LIST_CLEAR(list->blocks);
    *list = (MarkList){
        .marks = list->marks, .blocks = list->blocks, .is_protected = list->is_protected};
}

void marks_free(CommandBuffer *commands) {
    MarkList *list = list_of(commands);
    if (!list)
        return;
    LIST_FREE(list->marks);
    LIST_FREE(list->blocks);
    free(list);
    commands->marks = NULL;
}

static void give_up(MarkList *list, CaptureUntimed reason) {
    if (list->abilities.untimed == TIMED)
        list->abilities.untimed = (uint8_t)reason;
    list->abilities.has_breadcrumbs = false;
}

static bool inherits_multiview(const Device *device, const VkCommandBufferInheritanceInfo *info) {
    const VkCommandBufferInheritanceRenderingInfo *rendering =
        chain_find(info->pNext, VK_STRUCTURE_TYPE_COMMAND_BUFFER_INHERITANCE_RENDERING_INFO);
    if (info->renderPass)
        return render_pass_is_multiview(device, info->renderPass);
    return !rendering || rendering->viewMask;
}

void marks_begin(CommandBuffer *commands, const VkCommandBufferBeginInfo *info) {
    MarkList *list = list_of(commands);
    if (!list)
        return;
    const Device *device = commands->device;
    list->abilities = device->gpu->families[commands->family];
    list->is_simultaneous = info->flags & VK_COMMAND_BUFFER_USAGE_SIMULTANEOUS_USE_BIT;
    list->is_in_pass =
        commands->is_secondary && info->flags & VK_COMMAND_BUFFER_USAGE_RENDER_PASS_CONTINUE_BIT;
    list->is_deferring = device->has_dynamic_rendering && !list->is_in_pass;
    list->pass_forbids = list->is_in_pass && inherits_multiview(device, info->pInheritanceInfo)
                             ? CAPTURE_UNTIMED_MULTIVIEW
                             : TIMED;
    if (list->is_protected)
        give_up(list, CAPTURE_UNTIMED_PROTECTED);
    /* A simultaneous-use command buffer can be followed only if its runs cannot overlap and the
     * added commands reset its queries between them. That needs a family with one queue. */
    if (list->is_simultaneous && (!list->abilities.has_one_queue || list->abilities.resets_on_host))
        give_up(list, CAPTURE_UNTIMED_SIMULTANEOUS);
    if (list->is_simultaneous && commands->is_secondary)
        list->abilities.has_breadcrumbs = false;
}

static void write_breadcrumb(const GpuDevice *gpu, VkCommandBuffer handle, uint32_t query) {
    const Device *device = gpu->device;
    VkDeviceSize offset = query * sizeof(Breadcrumb);
    if (!gpu->features.has_buffer_markers) {
        buffer_fill_in_order(device, handle, gpu->breadcrumbs.buffer, offset, sizeof(Breadcrumb),
                             1);
        return;
    }
    device->next.vkCmdWriteBufferMarkerAMD(handle, VK_PIPELINE_STAGE_TOP_OF_PIPE_BIT,
                                           gpu->breadcrumbs.buffer,
                                           offset + offsetof(Breadcrumb, started), 1);
    device->next.vkCmdWriteBufferMarkerAMD(handle, VK_PIPELINE_STAGE_BOTTOM_OF_PIPE_BIT,
                                           gpu->breadcrumbs.buffer,
                                           offset + offsetof(Breadcrumb, finished), 1);
}

/* Every timestamp waits for the work before it, so that regions nest and do not overlap. The
 * breadcrumb comes before a begin's timestamp and after an end's, so its cost is not timed. */
void marks_write(const GpuDevice *gpu, VkCommandBuffer handle, const Mark *mark) {
    const Device *device = gpu->device;
    TrackerThread *thread = own_calls_begin();
    if (mark->has_checkpoint)
        device->next.vkCmdSetCheckpointNV(handle, marks_checkpoint(mark));
    if (mark->has_breadcrumb && mark->kind != CAPTURE_BLOCK_LABEL_END)
        write_breadcrumb(gpu, handle, mark->query);
    if (mark->untimed == TIMED) {
        VkQueryPool pool = query_pool_of(gpu, mark->query);
        if (mark->resets_itself)
            device->next.vkCmdResetQueryPool(handle, pool, mark->query % QUERIES_PER_POOL, 1);
        device->next.vkCmdWriteTimestamp(handle, VK_PIPELINE_STAGE_BOTTOM_OF_PIPE_BIT, pool,
                                         mark->query % QUERIES_PER_POOL);
    }
    if (mark->has_breadcrumb && mark->kind == CAPTURE_BLOCK_LABEL_END)
        write_breadcrumb(gpu, handle, mark->query);
    own_calls_end(thread);
}

void marks_withdraw(Mark *mark, CaptureUntimed reason) {
    if (mark->untimed == TIMED)
        mark->untimed = (uint8_t)reason;
    mark->has_breadcrumb = mark->has_checkpoint = false;
}

static bool take_query(GpuDevice *gpu, MarkList *list, uint32_t *query) {
    if (!list->queries_left) {
        int32_t first = LIST_RESERVE(list->blocks, 1) ? query_block_take(gpu) : -1;
        if (first < 0)
            return false;
        LIST_APPEND(list->blocks, (uint32_t)first);
        list->next_query = (uint32_t)first;
        list->queries_left = QUERIES_PER_BLOCK;
    }
    list->queries_left--;
    *query = list->next_query++;
    return true;
}

static bool add_mark(CommandBuffer *commands, uint32_t position, uint8_t kind) {
    MarkList *list = commands->marks;
    GpuDevice *gpu = commands->device->gpu;
    /* Room in the list comes first: the query of a mark that is not listed would never be reset. */
    if (!LIST_RESERVE(list->marks, 1)) {
        capture_note_fault(CAPTURE_FAULT_OUT_OF_MEMORY);
        return false;
    }
    Mark mark = {.position = position,
                 .untimed = kind ? list->abilities.untimed : CAPTURE_UNTIMED_NO_RESULT,
                 .kind = kind,
                 .has_breadcrumb = list->abilities.has_breadcrumbs &&
                                   (!list->is_in_pass ||
                                    (gpu->features.has_buffer_markers && !list->pass_is_video)),
                 .has_checkpoint = list->abilities.has_breadcrumbs &&
                                   gpu->features.has_checkpoints &&
                                   !(list->is_in_pass && list->pass_is_video),
                 .resets_itself = list->is_simultaneous && commands->is_secondary};
    if (list->is_suspended)
        marks_withdraw(&mark, CAPTURE_UNTIMED_SUSPENDED);
    else if (list->is_per_tile)
        marks_withdraw(&mark, CAPTURE_UNTIMED_PER_TILE);
    else if (list->is_in_pass && list->pass_forbids == CAPTURE_UNTIMED_SECONDARY_CONTENTS)
        marks_withdraw(&mark, CAPTURE_UNTIMED_SECONDARY_CONTENTS);
    else if (list->is_in_pass && mark.untimed == TIMED)
        mark.untimed = mark.resets_itself ? CAPTURE_UNTIMED_SIMULTANEOUS : list->pass_forbids;
    if ((mark.untimed == TIMED || mark.has_breadcrumb || mark.has_checkpoint) &&
        !take_query(gpu, list, &mark.query))
        marks_withdraw(&mark, CAPTURE_UNTIMED_NO_QUERY);
    LIST_APPEND(list->marks, mark);
    if (!list->is_deferring)
        marks_write(gpu, commands->handle, &mark);
    return true;
}

void marks_label(CommandBuffer *commands, CaptureBlockKind kind) {
    if (!commands->labels.blocks.failed)
        add_mark(commands, 2 * commands->labels.count, (uint8_t)kind);
}

bool marks_bound(CommandBuffer *commands, CaptureBlockKind kind) {
    Marks *marks = &commands->marks->marks;
    if (!add_mark(commands, 2 * commands->labels.count + 1, (uint8_t)kind))
        return false;
    marks->items[marks->count - 1].kind = 0;
    return true;
}

static void stop_deferring(CommandBuffer *commands, bool resumes) {
    MarkList *list = commands->marks;
    if (!list->is_deferring)
        return;
    list->is_deferring = false;
    list->starts_by_resuming = resumes;
    for (size_t i = 0; i < list->marks.count; i++) {
        if (resumes)
            marks_withdraw(&list->marks.items[i], CAPTURE_UNTIMED_SUSPENDED);
        else
            marks_write(commands->device->gpu, commands->handle, &list->marks.items[i]);
    }
    /* If this command buffer came twice in one batch, nothing could be added before its second run
     * to reset its queries, because rendering is suspended there. */
    if (resumes && list->is_simultaneous)
        give_up(list, CAPTURE_UNTIMED_SIMULTANEOUS);
}

void marks_before_action(CommandBuffer *commands) {
    if (list_of(commands))
        stop_deferring(commands, false);
}

/* Adds a mark just outside a pass whose own labels can have no breadcrumbs. These marks at least
 * tell in which pass the GPU stands. A pass with a region of its own has them already. */
static void mark_edge(CommandBuffer *commands) {
    const MarkList *list = commands->marks;
    if (list->abilities.has_breadcrumbs && !list->is_suspended && !list->pass_has_region &&
        (list->pass_is_video || !commands->device->gpu->features.has_buffer_markers))
        add_mark(commands, 2 * commands->labels.count + 1, 0);
}

void marks_enter_pass(CommandBuffer *commands, Pass pass) {
    MarkList *list = list_of(commands);
    if (!list)
        return;
    stop_deferring(commands, pass.resumes);
    list->pass_is_video = pass.is_video;
    list->pass_has_region = pass.has_region;
    if (!pass.resumes)
        mark_edge(commands);
    list->is_in_pass = true;
    list->is_suspended = false;
    list->pass_is_multiview = pass.is_multiview;
    list->pass_suspends = pass.suspends;
    marks_next_subpass(commands, pass.has_secondaries);
}

/* A subpass for secondary command buffers allows no other commands. In a multiview pass a timestamp
 * takes a query for each view, and drivers fill those in different ways. */
void marks_next_subpass(CommandBuffer *commands, bool has_secondaries) {
    MarkList *list = list_of(commands);
    if (list)
        list->pass_forbids = has_secondaries           ? CAPTURE_UNTIMED_SECONDARY_CONTENTS
                             : list->pass_is_multiview ? CAPTURE_UNTIMED_MULTIVIEW
                                                       : TIMED;
}

void marks_leave_pass(CommandBuffer *commands) {
    MarkList *list = list_of(commands);
    if (!list)
        return;
    list->is_in_pass = false;
    list->is_suspended = list->pass_suspends;
    mark_edge(commands);
}

void marks_set_per_tile(CommandBuffer *commands, bool is_per_tile) {
    if (list_of(commands))
        commands->marks->is_per_tile = is_per_tile;
}

void marks_execute(CommandBuffer *primary, const CommandBuffer *secondary) {
    MarkList *list = list_of(primary);
    const MarkList *inner = list_of(secondary);
    if (!list || !inner)
        return;
    /* A secondary that is still deferring has no action command, and recorded none of its marks. */
    if (!inner->is_deferring) {
        stop_deferring(primary, inner->starts_by_resuming);
        list->is_suspended = list->is_in_pass ? list->is_suspended : inner->is_suspended;
    }
    for (size_t i = 0; i < inner->marks.count; i++) {
        Mark mark = inner->marks.items[i];
        mark.position += 2 * primary->labels.count;
        if (inner->is_deferring)
            marks_withdraw(&mark, CAPTURE_UNTIMED_SUSPENDED);
        LIST_APPEND(list->marks, mark);
    }
}
