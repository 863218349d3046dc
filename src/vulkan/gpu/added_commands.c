#include "vulkan/gpu/added_commands.h"

typedef struct Escort {
    Runway *runway;
    Flight *flight;
    const Device *device;
    Text *order;
    VkCommandBuffer open; /* ours that is being recorded, or NULL */
    bool has_failed;
} Escort;

/* NULL on failure. */
static VkCommandBuffer own_commands(Escort *escort) {
    if (!escort->open)
        escort->open = flight_begin_commands(escort->runway, escort->flight);
    escort->has_failed |= !escort->open;
    return escort->open;
}

static void end_own_commands(Escort *escort) {
    if (escort->open && escort->device->next.vkEndCommandBuffer(escort->open) == VK_SUCCESS)
        text_append(escort->order, &escort->open, sizeof(void *));
    else
        escort->has_failed |= escort->open != NULL;
    escort->open = NULL;
}

static Segment *segment_at(const Flight *flight, size_t index) {
    return (Segment *)(void *)flight->segments.bytes + index;
}

static size_t segment_count(const Flight *flight) {
    return flight->segments.length / sizeof(Segment);
}

static bool uses_slots(const CommandBuffer *commands) {
    for (size_t i = 0; commands && commands->marks && i < marks_count(&commands->marks->marks); i++)
        if (marks_at(&commands->marks->marks, i)->untimed == TIMED ||
            marks_at(&commands->marks->marks, i)->has_crumb)
            return true;
    return false;
}

static bool comes_again(Batch batch, uint32_t index, uint32_t segment_start) {
    const CommandBuffer *commands = command_buffer_find(batch_commands(batch, index));
    for (uint32_t i = segment_start;
         commands && commands->marks && commands->marks->is_simultaneous && i < index; i++)
        if (batch_commands(batch, i) == commands->handle)
            return uses_slots(commands);
    return false;
}

/* What is to be done before one of the batch's command buffers. */
typedef struct Step {
    bool starts_segment;
    uint32_t first_deferred, end_deferred; /* marks that it has only listed */
} Step;

/* Lists the batch's marks and segments, and a Step for each command buffer. */
static void plan(Flight *flight, Batch batch, Text *steps) {
    bool is_suspended = false;
    for (uint32_t i = 0, segment_start = 0; i < batch_command_count(batch); i++) {
        const CommandBuffer *commands = command_buffer_find(batch_commands(batch, i));
        const MarkList *list = commands ? commands->marks : NULL;
        uint32_t first = (uint32_t)marks_count(&flight->marks);
        Step step = {i == 0 || (!is_suspended && comes_again(batch, i, segment_start)), first,
                     first};
        if (step.starts_segment) {
            segment_start = i;
            text_append(&flight->segments, &(Segment){first, first, 2 * flight->label_count + 1},
                        sizeof(Segment));
        }
        for (size_t at = 0; list && at < marks_count(&list->marks); at++) {
            Mark mark = *marks_at(&list->marks, at);
            mark.position += 2 * flight->label_count;
            if (list->is_deferring && is_suspended)
                marks_withdraw(&mark, CAPTURE_UNTIMED_SUSPENDED);
            text_append(&flight->marks, &mark, sizeof mark);
        }
        if (!flight->segments.failed)
            segment_at(flight, segment_count(flight) - 1)->end_mark =
                (uint32_t)marks_count(&flight->marks);
        if (list && list->is_deferring && !is_suspended)
            step.end_deferred = (uint32_t)marks_count(&flight->marks);
        if (list && !list->is_deferring)
            is_suspended = list->is_suspended;
        flight->label_count += commands ? commands->labels.count : 0;
        text_append(steps, &step, sizeof step);
    }
}

/* How many marks from this one on have consecutive slots in one block, and are timed or have
 * crumbs. */
static uint32_t run_length(const Flight *flight, uint32_t first, uint32_t end, bool of_crumbs) {
    uint32_t length = 0;
    for (const Mark *start = marks_at(&flight->marks, first); first + length < end; length++) {
        const Mark *mark = start + length;
        if (!(of_crumbs ? mark->has_crumb : mark->untimed == TIMED) ||
            mark->slot != start->slot + length ||
            mark->slot / SLOTS_PER_BLOCK != start->slot / SLOTS_PER_BLOCK)
            break;
    }
    return length;
}

static void reset_queries(Escort *escort, VkQueryPool pool, uint32_t first, uint32_t count) {
    const DeviceTable *next = &escort->device->next;
    if (escort->runway->abilities.resets_on_host)
        (next->vkResetQueryPoolEXT ? next->vkResetQueryPoolEXT : next->vkResetQueryPool)(
            escort->device->handle, pool, first, count);
    else if (own_commands(escort))
        next->vkCmdResetQueryPool(escort->open, pool, first, count);
}

/* A flight that has not been read yet finds by the count that its results are gone. */
static void reset_marks_on_host(Escort *escort, uint32_t slot, uint32_t length) {
    Probes *probes = escort->runway->probes;
    os_lock(&probes->host_lock);
    probes->host_resets[slot / SLOTS_PER_BLOCK]++;
    reset_queries(escort, probes_pool_of(probes, slot), slot % SLOTS_PER_POOL, length);
    os_unlock(&probes->host_lock);
}

static void note_segments_begun(Escort *escort, uint32_t count) {
    if (escort->flight->has_crumbs && own_commands(escort))
        probes_write_in_order(escort->device, escort->open, escort->runway->results.buffer,
                              escort->flight->results_offset +
                                  offsetof(FlightResults, segments_begun),
                              sizeof count, count);
}

static void stamp_batch(Escort *escort, uint32_t query) {
    if (escort->flight->untimed == TIMED && own_commands(escort))
        escort->device->next.vkCmdWriteTimestamp(escort->open, VK_PIPELINE_STAGE_BOTTOM_OF_PIPE_BIT,
                                                 escort->flight->queries, query);
}

static void open_segment(Escort *escort, uint32_t index) {
    const Flight *flight = escort->flight;
    const Probes *probes = escort->runway->probes;
    const Segment *segment = segment_at(flight, index);
    for (uint32_t i = segment->first_mark, length; i < segment->end_mark;
         i += length ? length : 1) {
        uint32_t slot = marks_at(&flight->marks, i)->slot;
        length = run_length(flight, i, segment->end_mark, false);
        if (length && escort->runway->abilities.resets_on_host)
            reset_marks_on_host(escort, slot, length);
        else if (length)
            reset_queries(escort, probes_pool_of(probes, slot), slot % SLOTS_PER_POOL, length);
    }
    for (uint32_t i = segment->first_mark, length; i < segment->end_mark; i += length ? length : 1)
        if ((length = run_length(flight, i, segment->end_mark, true)) && own_commands(escort))
            probes_write_in_order(escort->device, escort->open, probes->crumbs.buffer,
                                  marks_at(&flight->marks, i)->slot * sizeof(Crumb),
                                  length * sizeof(Crumb), 0);
    note_segments_begun(escort, index + 1);
    if (index == 0 && flight->untimed == TIMED) {
        reset_queries(escort, flight->queries, 0, 2);
        stamp_batch(escort, 0);
    }
}

static void copy_results(Escort *escort, VkQueryPool pool, uint32_t first, uint32_t count,
                         size_t offset) {
    if (escort->flight->untimed == TIMED && !escort->runway->abilities.resets_on_host &&
        own_commands(escort))
        escort->device->next.vkCmdCopyQueryPoolResults(
            escort->open, pool, first, count, escort->runway->results.buffer,
            escort->flight->results_offset + offset, sizeof(uint64_t),
            VK_QUERY_RESULT_64_BIT | VK_QUERY_RESULT_WAIT_BIT);
}

static void close_segment(Escort *escort, uint32_t index) {
    const Flight *flight = escort->flight;
    const Segment *segment = segment_at(flight, index);
    for (uint32_t i = segment->first_mark, length; i < segment->end_mark;
         i += length ? length : 1) {
        uint32_t slot = marks_at(&flight->marks, i)->slot;
        if ((length = run_length(flight, i, segment->end_mark, false)))
            copy_results(escort, probes_pool_of(escort->runway->probes, slot),
                         slot % SLOTS_PER_POOL, length,
                         sizeof(FlightResults) + i * sizeof(uint64_t));
    }
}

static void close_batch(Escort *escort) {
    Flight *flight = escort->flight;
    stamp_batch(escort, 1);
    close_segment(escort, (uint32_t)segment_count(flight) - 1);
    copy_results(escort, flight->queries, 0, 2, 0);
    note_segments_begun(escort, (uint32_t)segment_count(flight) + 1);
    VkBufferMemoryBarrier to_host = {VK_STRUCTURE_TYPE_BUFFER_MEMORY_BARRIER,
                                     NULL,
                                     VK_ACCESS_TRANSFER_WRITE_BIT,
                                     VK_ACCESS_HOST_READ_BIT,
                                     VK_QUEUE_FAMILY_IGNORED,
                                     VK_QUEUE_FAMILY_IGNORED,
                                     escort->runway->results.buffer,
                                     flight->results_offset,
                                     sizeof(FlightResults) +
                                         marks_count(&flight->marks) * sizeof(uint64_t)};
    if (flight->untimed == TIMED && !escort->runway->abilities.resets_on_host &&
        own_commands(escort))
        escort->device->next.vkCmdPipelineBarrier(escort->open, VK_PIPELINE_STAGE_TRANSFER_BIT,
                                                  VK_PIPELINE_STAGE_HOST_BIT, 0, 0, NULL, 1,
                                                  &to_host, 0, NULL);
    end_own_commands(escort);
}

/* A secondary that runs twice in a segment keeps only the times of its last run. */
static void drop_overwritten(Flight *flight) {
    for (size_t index = 0; index < segment_count(flight); index++) {
        uint64_t seen[MAX_BLOCKS];
        bool is_cleared = false;
        const Segment *segment = segment_at(flight, index);
        for (uint32_t i = segment->end_mark; i-- > segment->first_mark;) {
            Mark *mark = marks_at(&flight->marks, i);
            if (!mark->resets_itself || mark->untimed != TIMED)
                continue;
            if (!is_cleared)
                memset(seen, 0, sizeof seen);
            is_cleared = true;
            uint64_t bit = (uint64_t)1 << mark->slot % SLOTS_PER_BLOCK;
            if (seen[mark->slot / SLOTS_PER_BLOCK] & bit)
                mark->untimed = CAPTURE_UNTIMED_OVERWRITTEN;
            seen[mark->slot / SLOTS_PER_BLOCK] |= bit;
        }
    }
}

static void note_host_resets(const Runway *runway, Flight *flight) {
    os_lock(&runway->probes->host_lock);
    for (size_t i = 0; i < marks_count(&flight->marks); i++)
        text_append(
            &flight->host_resets,
            &runway->probes->host_resets[marks_at(&flight->marks, i)->slot / SLOTS_PER_BLOCK],
            sizeof(uint32_t));
    os_unlock(&runway->probes->host_lock);
}

static void record(Escort *escort, Batch batch, const Step *steps) {
    uint32_t segment = 0;
    for (uint32_t i = 0; i < batch_command_count(batch); i++) {
        if (steps[i].starts_segment && segment > 0)
            close_segment(escort, segment - 1);
        if (steps[i].starts_segment)
            open_segment(escort, segment++);
        for (uint32_t at = steps[i].first_deferred;
             at < steps[i].end_deferred && own_commands(escort); at++)
            marks_write(escort->runway->probes, escort->open, marks_at(&escort->flight->marks, at));
        end_own_commands(escort);
        VkCommandBuffer theirs = batch_commands(batch, i);
        text_append(escort->order, &theirs, sizeof(void *));
    }
    /* After a failure, a copy might wait for ever for a query that nothing writes. */
    if (!escort->has_failed)
        close_batch(escort);
}

static void give_up(Flight *flight) {
    capture_note_fault(CAPTURE_FAULT_OUT_OF_MEMORY);
    flight->untimed = CAPTURE_UNTIMED_NO_RESULT;
    flight->has_crumbs = false;
}

void escort_plan(Runway *runway, Flight *flight, Batch batch) {
    plan(flight, batch, &flight->steps);
    drop_overwritten(flight);
    if (flight->steps.failed || flight->marks.failed || flight->segments.failed)
        give_up(flight);
    if (flight->untimed != TIMED)
        return;
    flight->untimed = runway->abilities.untimed;
    flight->is_escorted = family_is_probed(runway->abilities);
    if (!flight->is_escorted)
        return;
    bool has_room = runway_reserve_results(
        runway, flight, sizeof(FlightResults) + marks_count(&flight->marks) * sizeof(uint64_t));
    flight->has_crumbs = has_room && runway->abilities.has_crumbs;
    if (flight->untimed == TIMED && !(has_room && flight->queries))
        flight->untimed = CAPTURE_UNTIMED_NO_SLOT;
    /* Elsewhere the GPU has copied the times out by the time that the batch is done. */
    if (runway->abilities.resets_on_host)
        runway_hold_slots(runway, flight);
}

bool escort_record(Runway *runway, Flight *flight, Batch batch, Text *order) {
    if (!flight->is_escorted)
        return false;
    Escort escort = {
        .runway = runway, .flight = flight, .device = runway->probes->device, .order = order};
    record(&escort, batch, (const Step *)(const void *)flight->steps.bytes);
    if (runway->abilities.resets_on_host)
        note_host_resets(runway, flight);
    if (escort.has_failed || flight->host_resets.failed || order->failed)
        give_up(flight);
    return !order->failed;
}
