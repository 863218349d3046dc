#include "progress/collect.h"
#include "progress/incidents.h"
#include "progress/timing.h"
#include "track/attributes.h"

enum {
    MOST_SUBMISSIONS_NOTED = 256
};

/* A longer gap between polls means that the whole process stood still, as in a debugger. */
static const uint64_t longest_poll_ns = 250000000;

/* Retires the queue's submissions from the oldest up to and including `last`. */
static void retire_through(QueueState *queue, const Submission *last) {
    DeviceState *device = queue->device;
    for (bool is_done = false; !is_done;) {
        os_lock(&device->list_lock);
        Submission *submission = queue->oldest;
        queue->oldest = submission->next;
        if (!queue->oldest)
            queue->newest = NULL;
        os_unlock(&device->list_lock);
        is_done = submission == last;
        if (last->outcome == SUBMIT_REFUSED)
            submission->untimed = CAPTURE_UNTIMED_NO_RESULT;
        bool has_times = device->records_times && timing_record(submission);
        queue->finished_serial = submission->event.serial;
        if (device->backend->release)
            device->backend->release(submission);
        if (has_times || submission->has_breadcrumbs || last->outcome == SUBMIT_REFUSED)
            submission_recycle(submission);
        else
            submission_keep_in_doubt(submission);
    }
}

/* Returns false if the device turns out to be lost. */
static bool retire_finished(QueueState *queue) {
    const ProgressBackend *backend = queue->device->backend;
    bool follows_unfenced = false;
    for (const Submission *submission = NULL; (submission = submission_next(queue, submission));) {
        if (!submission->is_last)
            continue;
        uint32_t outcome = atomic_get32(&submission->outcome);
        if (outcome == SUBMIT_UNFENCED || (outcome == SUBMIT_REFUSED && follows_unfenced)) {
            follows_unfenced = true;
            continue;
        }
        FenceStatus status = outcome == SUBMIT_FENCED    ? backend->fence_status(submission)
                             : outcome == SUBMIT_REFUSED ? FENCE_SIGNALLED
                                                         : FENCE_NOT_SIGNALLED;
        if (status != FENCE_SIGNALLED)
            return status != FENCE_DEVICE_LOST;
        /* Some drivers signal the fences of work that they have given up. If the breadcrumbs show
         * that the submission never reached its end, it stays in flight for the report. */
        if (outcome == SUBMIT_FENCED && submission->has_breadcrumbs &&
            submission_progress(submission).finished_to != UINT32_MAX)
            return true;
        retire_through(queue, submission);
        follows_unfenced = false;
        submission = NULL;
    }
    return true;
}

/* Writes how far each submission in flight has come. That is kept as an attribute of the queue and
 * not in history, so it is never dropped, and it is in the file if the process is killed. */
static void note_progress(QueueState *queue) {
    Text now = {0};
    CaptureSubmissionProgress oldest = {0};
    text_append(&now, &queue->finished_serial, sizeof queue->finished_serial);
    const Submission *submission = NULL;
    for (int count = 0;
         count < MOST_SUBMISSIONS_NOTED && (submission = submission_next(queue, submission));
         count++) {
        CaptureSubmissionProgress progress = submission_progress(submission);
        if (!oldest.serial && progress.finished_to != UINT32_MAX)
            oldest = progress;
        text_append(&now, &progress, sizeof progress);
    }
    /* Only the oldest unfinished submission counts: more work queued behind it is no progress. */
    if (memcmp(&oldest, &queue->frontier, sizeof oldest) != 0) {
        incident_end(queue);
        queue->frontier = oldest;
        queue->stalled_ns = 0;
    }
    if (now.failed || (now.length == queue->progress.length &&
                       memcmp(now.bytes, queue->progress.bytes, now.length) == 0)) {
        text_free(&now);
        return;
    }
    uint64_t ticks = os_ticks();
    attribute_set_with_data(queue->object, &(Attribute){.kind = CAPTURE_BLOCK_PROGRESS,
                                                        .head = &ticks,
                                                        .head_size = sizeof ticks,
                                                        .data = now.bytes,
                                                        .data_size = now.length,
                                                        .limit = CAPTURE_MAX_TAG});
    text_free(&queue->progress);
    queue->progress = now;
}

bool collect_locked(DeviceState *device) {
    bool is_busy = false;
    for (QueueState *queue = atomic_get_pointer(&device->queues); queue; queue = queue->next) {
        if (atomic_get32(&device->is_lost))
            return false;
        queue_state_settle_doubts(queue);
        if (!retire_finished(queue))
            incident_device_lost_locked(device, device->backend->fence_command);
        else
            note_progress(queue);
        is_busy |= submission_next(queue, NULL) != NULL;
    }
    return is_busy && !atomic_get32(&device->is_lost);
}

void collect_stalls_locked(DeviceState *device, uint64_t now) {
    uint64_t timeout = device->hang_timeout_ns;
    for (QueueState *queue = atomic_get_pointer(&device->queues); queue; queue = queue->next) {
        const Submission *oldest = submission_next(queue, NULL);
        uint64_t since = oldest && oldest->submitted_ns > device->polled_ns ? oldest->submitted_ns
                                                                            : device->polled_ns;
        if (!oldest || !queue->frontier.serial || since > now ||
            atomic_get32(&oldest->outcome) == SUBMIT_UNFENCED)
            continue;
        queue->stalled_ns += now - since < longest_poll_ns ? now - since : longest_poll_ns;
        if (timeout && queue->stalled_ns >= timeout)
            incident_stall(queue);
    }
    device->polled_ns = now;
}
