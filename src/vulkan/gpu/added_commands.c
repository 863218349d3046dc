#include "vulkan/gpu/added_commands.h"

typedef struct Recorder {
    GpuQueue *queue;
    GpuSubmission *submission;
    const Device *device;
    CommandBufferHandles *order;
    VkCommandBuffer open; /* the added command buffer that is being recorded, or NULL */
    bool has_failed;
} Recorder;

/* The added command buffer that is being recorded, begun if there is none. NULL on failure. */
static VkCommandBuffer own_commands(Recorder *recorder) {
    if (!recorder->open)
        recorder->open = gpu_submission_begin_commands(recorder->submission);
    recorder->has_failed |= !recorder->open;
    return recorder->open;
}

static void end_own_commands(Recorder *recorder) {
    if (recorder->open && recorder->device->next.vkEndCommandBuffer(recorder->open) == VK_SUCCESS)
        LIST_APPEND(*recorder->order, recorder->open);
    else
        recorder->has_failed |= recorder->open != NULL;
    recorder->open = NULL;
}

static bool uses_queries(const CommandBuffer *commands) {
    for (size_t i = 0; commands && commands->marks && i < commands->marks->marks.count; i++)
        if (commands->marks->marks.items[i].untimed == TIMED ||
            commands->marks->marks.items[i].has_breadcrumb)
            return true;
    return false;
}

/* Whether the command buffer has run earlier in this segment, and would write its queries twice. */
static bool comes_again(Batch batch, uint32_t index, uint32_t segment_start) {
    const CommandBuffer *commands = command_buffer_find(batch_commands(batch, index));
    for (uint32_t i = segment_start;
         commands && commands->marks && commands->marks->is_simultaneous && i < index; i++)
        if (batch_commands(batch, i) == commands->handle)
            return uses_queries(commands);
    return false;
}

/* Lists the batch's marks and segments, and a Step for each command buffer. */
static void plan(GpuSubmission *submission, Batch batch) {
    bool is_suspended = false;
    for (uint32_t i = 0, segment_start = 0; i < batch_command_count(batch); i++) {
        const CommandBuffer *commands = command_buffer_find(batch_commands(batch, i));
        const MarkList *list = commands ? commands->marks : NULL;
        uint32_t first = (uint32_t)submission->marks.count;
        Step step = {.starts_segment =
                         i == 0 || (!is_suspended && comes_again(batch, i, segment_start)),
                     .first_deferred = first,
                     .end_deferred = first};
        if (step.starts_segment) {
            segment_start = i;
            LIST_APPEND(submission->segments,
                        (Segment){.first_mark = first,
                                  .end_mark = first,
                                  .position = 2 * submission->base.label_count + 1});
        }
        for (size_t at = 0; list && at < list->marks.count; at++) {
            Mark mark = list->marks.items[at];
            mark.position += 2 * submission->base.label_count;
            if (list->is_deferring && is_suspended)
                marks_withdraw(&mark, CAPTURE_UNTIMED_SUSPENDED);
            LIST_APPEND(submission->marks, mark);
        }
        if (!submission->segments.failed)
            submission->segments.items[submission->segments.count - 1].end_mark =
                (uint32_t)submission->marks.count;
        if (list && list->is_deferring && !is_suspended)
            step.end_deferred = (uint32_t)submission->marks.count;
        if (list && !list->is_deferring)
            is_suspended = list->is_suspended;
        submission->base.label_count += commands ? commands->labels.count : 0;
        LIST_APPEND(submission->steps, step);
    }
}

/* How many marks from `first` on one command can serve: those that have consecutive queries in one
 * block, and are all timed or, with `of_breadcrumbs`, all have breadcrumbs. */
static uint32_t run_length(const GpuSubmission *submission, uint32_t first, uint32_t end,
                           bool of_breadcrumbs) {
    uint32_t length = 0;
    for (const Mark *start = &submission->marks.items[first]; first + length < end; length++) {
        const Mark *mark = start + length;
        if (!(of_breadcrumbs ? mark->has_breadcrumb : mark->untimed == TIMED) ||
            mark->query != start->query + length ||
            mark->query / QUERIES_PER_BLOCK != start->query / QUERIES_PER_BLOCK)
            break;
    }
    return length;
}

static void reset_queries(Recorder *recorder, VkQueryPool pool, uint32_t first, uint32_t count) {
    const DeviceTable *next = &recorder->device->next;
    if (recorder->queue->abilities.resets_on_host)
        (next->vkResetQueryPoolEXT ? next->vkResetQueryPoolEXT : next->vkResetQueryPool)(
            recorder->device->handle, pool, first, count);
    else if (own_commands(recorder))
        next->vkCmdResetQueryPool(recorder->open, pool, first, count);
}

/* The count of resets tells an earlier submission, if still unread, that its results are gone. */
static void reset_marks_on_host(Recorder *recorder, uint32_t query, uint32_t length) {
    GpuDevice *gpu = recorder->queue->gpu;
    os_lock(&gpu->host_lock);
    gpu->host_resets[query / QUERIES_PER_BLOCK]++;
    reset_queries(recorder, query_pool_of(gpu, query), query % QUERIES_PER_POOL, length);
    os_unlock(&gpu->host_lock);
}

static void note_segments_begun(Recorder *recorder, uint32_t count) {
    if (recorder->submission->base.has_breadcrumbs && own_commands(recorder))
        buffer_fill_in_order(recorder->device, recorder->open, recorder->queue->results.buffer,
                             recorder->submission->results.offset +
                                 offsetof(SubmissionResults, segments_begun),
                             sizeof count, count);
}

/* Query 0 takes the begin of the batch, and query 1 its end. */
static void stamp_batch(Recorder *recorder, uint32_t query) {
    if (recorder->submission->base.untimed == TIMED && own_commands(recorder))
        recorder->device->next.vkCmdWriteTimestamp(recorder->open,
                                                   VK_PIPELINE_STAGE_BOTTOM_OF_PIPE_BIT,
                                                   recorder->submission->queries, query);
}

static void open_segment(Recorder *recorder, uint32_t index) {
    const GpuSubmission *submission = recorder->submission;
    const GpuDevice *gpu = recorder->queue->gpu;
    const Segment *segment = &submission->segments.items[index];
    for (uint32_t i = segment->first_mark, length; i < segment->end_mark;
         i += length ? length : 1) {
        uint32_t query = submission->marks.items[i].query;
        length = run_length(submission, i, segment->end_mark, false);
        if (length && recorder->queue->abilities.resets_on_host)
            reset_marks_on_host(recorder, query, length);
        else if (length)
            reset_queries(recorder, query_pool_of(gpu, query), query % QUERIES_PER_POOL, length);
    }
    for (uint32_t i = segment->first_mark, length; i < segment->end_mark; i += length ? length : 1)
        if ((length = run_length(submission, i, segment->end_mark, true)) && own_commands(recorder))
            buffer_fill_in_order(recorder->device, recorder->open, gpu->breadcrumbs.buffer,
                                 submission->marks.items[i].query * sizeof(Breadcrumb),
                                 length * sizeof(Breadcrumb), 0);
    note_segments_begun(recorder, index + 1);
    if (index == 0 && submission->base.untimed == TIMED) {
        reset_queries(recorder, submission->queries, 0, 2);
        stamp_batch(recorder, 0);
    }
}

static void copy_results(Recorder *recorder, VkQueryPool pool, uint32_t first, uint32_t count,
                         size_t offset) {
    if (recorder->submission->base.untimed == TIMED && !recorder->queue->abilities.resets_on_host &&
        own_commands(recorder))
        recorder->device->next.vkCmdCopyQueryPoolResults(
            recorder->open, pool, first, count, recorder->queue->results.buffer,
            recorder->submission->results.offset + offset, sizeof(uint64_t),
            VK_QUERY_RESULT_64_BIT | VK_QUERY_RESULT_WAIT_BIT);
}

static void close_segment(Recorder *recorder, uint32_t index) {
    const GpuSubmission *submission = recorder->submission;
    const Segment *segment = &submission->segments.items[index];
    for (uint32_t i = segment->first_mark, length; i < segment->end_mark;
         i += length ? length : 1) {
        uint32_t query = submission->marks.items[i].query;
        if ((length = run_length(submission, i, segment->end_mark, false)))
            copy_results(recorder, query_pool_of(recorder->queue->gpu, query),
                         query % QUERIES_PER_POOL, length,
                         sizeof(SubmissionResults) + i * sizeof(uint64_t));
    }
}

static void close_batch(Recorder *recorder) {
    GpuSubmission *submission = recorder->submission;
    stamp_batch(recorder, 1);
    close_segment(recorder, (uint32_t)submission->segments.count - 1);
    copy_results(recorder, submission->queries, 0, 2, 0);
    note_segments_begun(recorder, (uint32_t)submission->segments.count + 1);
    VkBufferMemoryBarrier to_host = {.sType = VK_STRUCTURE_TYPE_BUFFER_MEMORY_BARRIER,
                                     .srcAccessMask = VK_ACCESS_TRANSFER_WRITE_BIT,
                                     .dstAccessMask = VK_ACCESS_HOST_READ_BIT,
                                     .srcQueueFamilyIndex = VK_QUEUE_FAMILY_IGNORED,
                                     .dstQueueFamilyIndex = VK_QUEUE_FAMILY_IGNORED,
                                     .buffer = recorder->queue->results.buffer,
                                     .offset = submission->results.offset,
                                     .size = gpu_submission_results_size(submission)};
    if (submission->base.untimed == TIMED && !recorder->queue->abilities.resets_on_host &&
        own_commands(recorder))
        recorder->device->next.vkCmdPipelineBarrier(recorder->open, VK_PIPELINE_STAGE_TRANSFER_BIT,
                                                    VK_PIPELINE_STAGE_HOST_BIT, 0, 0, NULL, 1,
                                                    &to_host, 0, NULL);
    end_own_commands(recorder);
}

/* A secondary command buffer that runs twice in a segment writes the same queries twice. Only its
 * last run keeps its times. */
static void drop_overwritten(GpuSubmission *submission) {
    for (size_t index = 0; index < submission->segments.count; index++) {
        uint64_t seen[MAX_BLOCKS];
        bool is_cleared = false;
        const Segment *segment = &submission->segments.items[index];
        for (uint32_t i = segment->end_mark; i-- > segment->first_mark;) {
            Mark *mark = &submission->marks.items[i];
            if (!mark->resets_itself || mark->untimed != TIMED)
                continue;
            if (!is_cleared)
                memset(seen, 0, sizeof seen);
            is_cleared = true;
            uint64_t bit = (uint64_t)1 << mark->query % QUERIES_PER_BLOCK;
            if (seen[mark->query / QUERIES_PER_BLOCK] & bit)
                mark->untimed = CAPTURE_UNTIMED_OVERWRITTEN;
            seen[mark->query / QUERIES_PER_BLOCK] |= bit;
        }
    }
}

static void note_host_resets(const GpuQueue *queue, GpuSubmission *submission) {
    os_lock(&queue->gpu->host_lock);
    for (size_t i = 0; i < submission->marks.count; i++)
        LIST_APPEND(submission->host_resets,
                    queue->gpu->host_resets[submission->marks.items[i].query / QUERIES_PER_BLOCK]);
    os_unlock(&queue->gpu->host_lock);
}

static void record(Recorder *recorder, Batch batch, const Step *steps) {
    uint32_t segment = 0;
    for (uint32_t i = 0; i < batch_command_count(batch); i++) {
        if (steps[i].starts_segment && segment > 0)
            close_segment(recorder, segment - 1);
        if (steps[i].starts_segment)
            open_segment(recorder, segment++);
        for (uint32_t at = steps[i].first_deferred;
             at < steps[i].end_deferred && own_commands(recorder); at++)
            marks_write(recorder->queue->gpu, recorder->open,
                        &recorder->submission->marks.items[at]);
        end_own_commands(recorder);
        LIST_APPEND(*recorder->order, batch_commands(batch, i));
    }
    /* After a failure, a copy might wait for ever for a query that nothing writes. */
    if (!recorder->has_failed)
        close_batch(recorder);
}

static void give_up(GpuSubmission *submission) {
    capture_note_fault(CAPTURE_FAULT_OUT_OF_MEMORY);
    submission->base.untimed = CAPTURE_UNTIMED_NO_RESULT;
    submission->base.has_breadcrumbs = false;
}

void added_commands_plan(GpuQueue *queue, GpuSubmission *submission, Batch batch) {
    plan(submission, batch);
    drop_overwritten(submission);
    if (submission->steps.failed || submission->marks.failed || submission->segments.failed)
        give_up(submission);
    if (submission->base.untimed != TIMED)
        return;
    submission->base.untimed = queue->abilities.untimed;
    submission->adds_commands = family_is_instrumented(queue->abilities);
    if (!submission->adds_commands)
        return;
    bool has_room = gpu_submission_reserve_results(submission);
    submission->base.has_breadcrumbs = has_room && queue->abilities.has_breadcrumbs;
    if (submission->base.untimed == TIMED && !(has_room && submission->queries))
        submission->base.untimed = CAPTURE_UNTIMED_NO_QUERY;
    /* The program may reset its command buffers as soon as the batch is done. That is harmless
     * where the GPU has copied the timestamps out, but not where the CPU has yet to read them. */
    if (queue->abilities.resets_on_host)
        gpu_submission_hold_queries(submission);
}

bool added_commands_record(GpuQueue *queue, GpuSubmission *submission, Batch batch,
                           CommandBufferHandles *order) {
    if (!submission->adds_commands)
        return false;
    Recorder recorder = {
        .queue = queue, .submission = submission, .device = queue->gpu->device, .order = order};
    record(&recorder, batch, submission->steps.items);
    if (queue->abilities.resets_on_host)
        note_host_resets(queue, submission);
    if (recorder.has_failed || submission->host_resets.failed || order->failed)
        give_up(submission);
    return !order->failed;
}
