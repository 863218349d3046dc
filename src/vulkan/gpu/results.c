#include "vulkan/gpu/results.h"
#include "vulkan/debug_utils/own_calls.h"
#include "vulkan/gpu/faults/checkpoints.h"

static bool read_on_host(const Device *device, VkQueryPool pool, uint32_t first, uint32_t count,
                         uint64_t *raw) {
    TrackerThread *thread = own_calls_begin();
    VkResult result =
        device->next.vkGetQueryPoolResults(device->handle, pool, first, count, count * sizeof *raw,
                                           raw, sizeof *raw, VK_QUERY_RESULT_64_BIT);
    own_calls_end(thread);
    return result == VK_SUCCESS;
}

/* False if a later submission has reset the mark's query before it could be read. */
static bool read_mark(const GpuQueue *queue, const GpuSubmission *submission, size_t index,
                      uint64_t *raw) {
    const Mark *mark = &submission->marks.items[index];
    GpuDevice *gpu = queue->gpu;
    if (!queue->abilities.resets_on_host) {
        *raw = ((const volatile uint64_t *)(gpu_submission_results(submission) + 1))[index];
        return true;
    }
    os_lock(&gpu->host_lock);
    bool is_intact =
        gpu->host_resets[mark->query / QUERIES_PER_BLOCK] == submission->host_resets.items[index] &&
        read_on_host(gpu->device, query_pool_of(gpu, mark->query), mark->query % QUERIES_PER_POOL,
                     1, raw);
    os_unlock(&gpu->host_lock);
    return is_intact;
}

void results_read_timestamps(const Submission *base, Timestamps *timestamps) {
    const GpuSubmission *submission = (const GpuSubmission *)base;
    const GpuQueue *queue = gpu_submission_queue(submission);
    uint64_t raw[2];
    if (!queue->abilities.resets_on_host) {
        timestamps->begin = gpu_submission_results(submission)->begin;
        timestamps->end = gpu_submission_results(submission)->end;
    } else if (read_on_host(queue->gpu->device, submission->queries, 0, 2, raw)) {
        timestamps->begin = raw[0];
        timestamps->end = raw[1];
    } else {
        return;
    }
    for (size_t i = 0; i < submission->marks.count; i++) {
        const Mark *mark = &submission->marks.items[i];
        uint32_t label = mark->position / 2 - 1;
        if (!mark->kind || label >= submission->base.label_count)
            continue;
        timestamps->untimed[label] = mark->untimed;
        if (mark->untimed == TIMED && !read_mark(queue, submission, i, &timestamps->labels[label]))
            timestamps->untimed[label] = CAPTURE_UNTIMED_OVERWRITTEN;
    }
}

bool results_calibrate(const QueueState *queue, uint64_t *ticks) {
    const GpuDevice *gpu = ((const GpuQueue *)queue)->gpu;
    VkCalibratedTimestampInfoEXT info = {.sType = VK_STRUCTURE_TYPE_CALIBRATED_TIMESTAMP_INFO_EXT,
                                         .timeDomain = VK_TIME_DOMAIN_DEVICE_EXT};
    uint64_t deviation;
    if (!gpu->get_calibrated)
        return false;
    TrackerThread *thread = own_calls_begin();
    VkResult result = gpu->get_calibrated(gpu->device->handle, 1, &info, ticks, &deviation);
    own_calls_end(thread);
    return result == VK_SUCCESS;
}

/* Moves `to` up to a word that the GPU has written, or `from` down to one that it has not. */
static void note_breadcrumb(uint32_t position, bool is_written, uint32_t *to, uint32_t *from) {
    if (is_written && position > *to)
        *to = position;
    else if (!is_written && position < *from)
        *from = position;
}

/* Only the running segment's breadcrumbs count. Those of the others are stale or cleared. */
static CaptureSubmissionProgress read_segment(const GpuSubmission *submission, uint32_t index) {
    const Segment *segment = &submission->segments.items[index];
    bool is_final = index + 1 == submission->segments.count;
    uint32_t end = is_final ? 2 * submission->base.label_count + 1 : segment[1].position;
    CaptureSubmissionProgress progress = {.serial = submission->base.event.serial,
                                          .finished_to = segment->position,
                                          .started_to = segment->position,
                                          .unfinished_from = end,
                                          .unstarted_from = end};
    const Breadcrumb *breadcrumbs = gpu_submission_queue(submission)->gpu->breadcrumbs.bytes;
    for (uint32_t i = segment->first_mark; i < segment->end_mark; i++) {
        const Mark *mark = &submission->marks.items[i];
        if (!mark->has_breadcrumb)
            continue;
        note_breadcrumb(mark->position, atomic_get32(&breadcrumbs[mark->query].finished),
                        &progress.finished_to, &progress.unfinished_from);
        note_breadcrumb(mark->position, atomic_get32(&breadcrumbs[mark->query].started),
                        &progress.started_to, &progress.unstarted_from);
    }
    checkpoints_narrow(submission, segment, &progress);
    /* The GPU goes on while these are read. A written breadcrumb overrules earlier ones that still
     * looked unwritten. */
    if (progress.started_to < progress.finished_to)
        progress.started_to = progress.finished_to;
    if (progress.unfinished_from < progress.finished_to)
        progress.unfinished_from = end;
    if (progress.unstarted_from < progress.started_to)
        progress.unstarted_from = end;
    return progress;
}

CaptureSubmissionProgress results_read_breadcrumbs(const Submission *base) {
    const GpuSubmission *submission = (const GpuSubmission *)base;
    const SubmissionResults *results = gpu_submission_results(submission);
    for (;;) {
        uint32_t begun = atomic_get32(&results->segments_begun);
        if (begun == 0)
            return (CaptureSubmissionProgress){
                .serial = base->event.serial, .unfinished_from = 1, .unstarted_from = 1};
        if (begun > submission->segments.count)
            return capture_progress_finished(base->event.serial);
        CaptureSubmissionProgress progress = read_segment(submission, begun - 1);
        /* If the GPU has gone on to the next segment, it may have cleared what was being read. */
        if (atomic_get32(&results->segments_begun) == begun)
            return progress;
    }
}
