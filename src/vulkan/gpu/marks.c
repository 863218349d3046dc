#include "vulkan/gpu/marks.h"
#include "vulkan/debug_utils/own_calls.h"

#include <stdlib.h>

static MarkList *list_of(const CommandBuffer *commands) {
    return commands ? commands->marks : NULL;
}

void marks_attach(CommandBuffer *commands, bool is_protected) {
    const Device *device = commands->device;
    if (!device->probes || device->widest_offer == OFFER_IF_BELOW ||
        commands->family >= MAX_QUEUE_FAMILIES)
        return;
    commands->marks = calloc(1, sizeof *commands->marks);
    if (commands->marks)
        commands->marks->is_protected = is_protected;
    else
        capture_note_fault(CAPTURE_FAULT_OUT_OF_MEMORY);
}

/* The GPU is done with the slots. A flight whose times the host has yet to read holds them. */
void marks_reset(CommandBuffer *commands) {
    MarkList *list = list_of(commands);
    if (!list)
        return;
    for (size_t at = 0; at < list->blocks.length; at += sizeof(uint32_t))
        probes_return_block(commands->device->probes,
                            *(uint32_t *)(void *)(list->blocks.bytes + at));
    text_clear(&list->marks);
    text_clear(&list->blocks);
    *list = (MarkList){list->marks, list->blocks, .is_protected = list->is_protected};
}

void marks_free(CommandBuffer *commands) {
    MarkList *list = list_of(commands);
    if (!list)
        return;
    text_free(&list->marks);
    text_free(&list->blocks);
    free(list);
    commands->marks = NULL;
}

static void give_up(MarkList *list, CaptureUntimed reason) {
    if (list->abilities.untimed == TIMED)
        list->abilities.untimed = (uint8_t)reason;
    list->abilities.has_crumbs = false;
}

static bool inherits_multiview(const Device *device, const VkCommandBufferInheritanceInfo *info) {
    const VkCommandBufferInheritanceRenderingInfo *rendering =
        chain_find(info->pNext, VK_STRUCTURE_TYPE_COMMAND_BUFFER_INHERITANCE_RENDERING_INFO);
    if (info->renderPass)
        return passes_is_multiview(device, info->renderPass);
    return !rendering || rendering->viewMask;
}

void marks_begin(CommandBuffer *commands, const VkCommandBufferBeginInfo *info) {
    MarkList *list = list_of(commands);
    if (!list)
        return;
    const Device *device = commands->device;
    list->abilities = device->probes->families[commands->family];
    list->is_simultaneous = info->flags & VK_COMMAND_BUFFER_USAGE_SIMULTANEOUS_USE_BIT;
    list->is_in_pass =
        commands->is_secondary && info->flags & VK_COMMAND_BUFFER_USAGE_RENDER_PASS_CONTINUE_BIT;
    list->is_deferring = device->widest_offer == OFFER_IF_DEFERRING && !list->is_in_pass;
    list->pass_forbids = list->is_in_pass && inherits_multiview(device, info->pInheritanceInfo)
                             ? CAPTURE_UNTIMED_MULTIVIEW
                             : TIMED;
    if (list->is_protected)
        give_up(list, CAPTURE_UNTIMED_PROTECTED);
    /* On one queue its runs follow one another, with our commands between them. */
    if (list->is_simultaneous && (!list->abilities.has_one_queue || list->abilities.resets_on_host))
        give_up(list, CAPTURE_UNTIMED_SIMULTANEOUS);
    if (list->is_simultaneous && commands->is_secondary)
        list->abilities.has_crumbs = false;
}

static void write_crumb(const Probes *probes, VkCommandBuffer handle, uint32_t slot) {
    const Device *device = probes->device;
    VkDeviceSize offset = slot * sizeof(Crumb);
    if (!probes->features.has_buffer_markers) {
        probes_write_in_order(device, handle, probes->crumbs.buffer, offset, sizeof(Crumb), 1);
        return;
    }
    device->next.vkCmdWriteBufferMarkerAMD(handle, VK_PIPELINE_STAGE_TOP_OF_PIPE_BIT,
                                           probes->crumbs.buffer, offset + offsetof(Crumb, started),
                                           1);
    device->next.vkCmdWriteBufferMarkerAMD(handle, VK_PIPELINE_STAGE_BOTTOM_OF_PIPE_BIT,
                                           probes->crumbs.buffer,
                                           offset + offsetof(Crumb, finished), 1);
}

/* Every timestamp waits for the work before it, so that regions nest and do not overlap. A crumb's
 * own cost lies outside its region. */
void marks_write(const Probes *probes, VkCommandBuffer handle, const Mark *mark) {
    const Device *device = probes->device;
    TrackerThread *thread = own_calls_begin();
    if (mark->has_crumb && mark->kind != CAPTURE_BLOCK_LABEL_END)
        write_crumb(probes, handle, mark->slot);
    if (mark->untimed == TIMED) {
        VkQueryPool pool = probes_pool_of(probes, mark->slot);
        if (mark->resets_itself)
            device->next.vkCmdResetQueryPool(handle, pool, mark->slot % SLOTS_PER_POOL, 1);
        device->next.vkCmdWriteTimestamp(handle, VK_PIPELINE_STAGE_BOTTOM_OF_PIPE_BIT, pool,
                                         mark->slot % SLOTS_PER_POOL);
    }
    if (mark->has_crumb && mark->kind == CAPTURE_BLOCK_LABEL_END)
        write_crumb(probes, handle, mark->slot);
    own_calls_end(thread);
}

void marks_withdraw(Mark *mark, CaptureUntimed reason) {
    if (mark->untimed == TIMED)
        mark->untimed = (uint8_t)reason;
    mark->has_crumb = false;
}

static bool take_slot(Probes *probes, MarkList *list, uint32_t *slot) {
    if (!list->slots_left) {
        int32_t first = text_reserve(&list->blocks, sizeof first) ? probes_take_block(probes) : -1;
        if (first < 0)
            return false;
        text_append(&list->blocks, &first, sizeof first);
        list->next_slot = (uint32_t)first;
        list->slots_left = SLOTS_PER_BLOCK;
    }
    list->slots_left--;
    *slot = list->next_slot++;
    return true;
}

static void add_mark(CommandBuffer *commands, uint32_t position, uint8_t kind) {
    MarkList *list = commands->marks;
    Probes *probes = commands->device->probes;
    /* A mark that is not listed would never be reset. */
    if (!text_reserve(&list->marks, sizeof(Mark))) {
        capture_note_fault(CAPTURE_FAULT_OUT_OF_MEMORY);
        return;
    }
    Mark mark = {
        position,
        0,
        kind ? list->abilities.untimed : CAPTURE_UNTIMED_NO_RESULT,
        kind,
        list->abilities.has_crumbs &&
            (!list->is_in_pass || (probes->features.has_buffer_markers && !list->pass_is_video)),
        list->is_simultaneous && commands->is_secondary};
    if (list->is_suspended)
        marks_withdraw(&mark, CAPTURE_UNTIMED_SUSPENDED);
    else if (list->is_per_tile)
        marks_withdraw(&mark, CAPTURE_UNTIMED_PER_TILE);
    else if (list->is_in_pass && list->pass_forbids == CAPTURE_UNTIMED_SECONDARY_CONTENTS)
        marks_withdraw(&mark, CAPTURE_UNTIMED_SECONDARY_CONTENTS);
    else if (list->is_in_pass && mark.untimed == TIMED)
        mark.untimed = mark.resets_itself ? CAPTURE_UNTIMED_SIMULTANEOUS : list->pass_forbids;
    if ((mark.untimed == TIMED || mark.has_crumb) && !take_slot(probes, list, &mark.slot))
        marks_withdraw(&mark, CAPTURE_UNTIMED_NO_SLOT);
    text_append(&list->marks, &mark, sizeof mark);
    if (!list->is_deferring)
        marks_write(probes, commands->handle, &mark);
}

void marks_label(CommandBuffer *commands, CaptureBlockKind kind) {
    if (!commands->labels.blocks.failed)
        add_mark(commands, 2 * commands->labels.count, (uint8_t)kind);
}

static void stop_deferring(CommandBuffer *commands, bool resumes) {
    MarkList *list = commands->marks;
    if (!list->is_deferring)
        return;
    list->is_deferring = false;
    list->starts_by_resuming = resumes;
    for (size_t i = 0; i < marks_count(&list->marks); i++) {
        if (resumes)
            marks_withdraw(marks_at(&list->marks, i), CAPTURE_UNTIMED_SUSPENDED);
        else
            marks_write(commands->device->probes, commands->handle, marks_at(&list->marks, i));
    }
    /* Were it submitted twice in a batch, no reset of ours could come before the second run. */
    if (resumes && list->is_simultaneous)
        give_up(list, CAPTURE_UNTIMED_SIMULTANEOUS);
}

void marks_before_action(CommandBuffer *commands) {
    if (list_of(commands))
        stop_deferring(commands, false);
}

/* Where buffer markers cannot be had, these are all that tells one pass's labels from another's. */
static void mark_edge(CommandBuffer *commands) {
    const MarkList *list = commands->marks;
    if (list->abilities.has_crumbs && !list->is_suspended &&
        (list->pass_is_video || !commands->device->probes->features.has_buffer_markers))
        add_mark(commands, 2 * commands->labels.count + 1, 0);
}

void marks_enter_pass(CommandBuffer *commands, Pass pass) {
    MarkList *list = list_of(commands);
    if (!list)
        return;
    stop_deferring(commands, pass.resumes);
    list->pass_is_video = pass.is_video;
    if (!pass.resumes)
        mark_edge(commands);
    list->is_in_pass = true;
    list->is_suspended = false;
    list->pass_is_multiview = pass.is_multiview;
    list->pass_suspends = pass.suspends;
    marks_next_subpass(commands, pass.has_secondaries);
}

/* With several views a timestamp takes several queries, which drivers fill in different ways. */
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
    /* One with no action of its own has written none of its marks. */
    if (!inner->is_deferring) {
        stop_deferring(primary, inner->starts_by_resuming);
        list->is_suspended = list->is_in_pass ? list->is_suspended : inner->is_suspended;
    }
    for (size_t i = 0; i < marks_count(&inner->marks); i++) {
        Mark mark = *marks_at(&inner->marks, i);
        mark.position += 2 * primary->labels.count;
        if (inner->is_deferring)
            marks_withdraw(&mark, CAPTURE_UNTIMED_SUSPENDED);
        text_append(&list->marks, &mark, sizeof mark);
    }
}
