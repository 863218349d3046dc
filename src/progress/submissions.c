#include "progress/submissions.h"

QueueState *queue_state_publish(QueueState *queue, QueueState **place) {
    DeviceState *device = queue->device;
    os_lock(&device->list_lock);
    if (!*place) {
        queue->next = device->queues;
        atomic_set_pointer(&device->queues, queue);
        atomic_set_pointer(place, queue);
    }
    QueueState *published = *place;
    os_unlock(&device->list_lock);
    return published;
}

void queue_state_visit(QueueState *queue, void (*visit)(Submission *submission)) {
    Submission *lists[] = {queue->oldest, queue->oldest_doubtful, queue->spare};
    for (size_t i = 0; i < sizeof lists / sizeof(void *); i++) {
        for (Submission *submission = lists[i], *next; submission; submission = next) {
            next = submission->next;
            visit(submission);
        }
    }
}

static void free_blocks(Submission *submission) {
    text_free(&submission->blocks);
}

void queue_state_free(QueueState *queue, void (*free_submission)(Submission *submission)) {
    queue_state_visit(queue, free_blocks);
    queue_state_visit(queue, free_submission);
    text_free(&queue->progress);
}

Submission *submission_take_spare(QueueState *queue) {
    os_lock(&queue->device->list_lock);
    Submission *submission = queue->spare;
    if (submission)
        queue->spare = submission->next;
    os_unlock(&queue->device->list_lock);
    return submission;
}

void submission_reset(Submission *submission, QueueState *queue) {
    text_clear(&submission->blocks);
    *submission = (Submission){.queue = queue, .blocks = submission->blocks};
}

void submission_recycle(Submission *submission) {
    QueueState *queue = submission->queue;
    os_lock(&queue->device->list_lock);
    submission->next = queue->spare;
    queue->spare = submission;
    os_unlock(&queue->device->list_lock);
}

Submission *submission_next(QueueState *queue, const Submission *after) {
    os_lock(&queue->device->list_lock);
    Submission *submission = after ? after->next : queue->oldest;
    if (submission && !submission->is_ready)
        submission = NULL;
    os_unlock(&queue->device->list_lock);
    return submission;
}

CaptureSubmissionProgress submission_progress(const Submission *submission) {
    return submission->has_breadcrumbs
               ? submission->queue->device->backend->read_breadcrumbs(submission)
               : capture_progress_unknown(submission->event.serial);
}

void submission_keep_in_doubt(Submission *submission) {
    QueueState *queue = submission->queue;
    submission->retired_ns = os_monotonic_ns();
    submission->next = NULL;
    *(queue->oldest_doubtful ? &queue->newest_doubtful->next : &queue->oldest_doubtful) =
        submission;
    queue->newest_doubtful = submission;
}

void queue_state_settle_doubts(QueueState *queue) {
    uint64_t alive_ns = atomic_get64(&queue->device->alive_ns);
    for (Submission *oldest; (oldest = queue->oldest_doubtful) && oldest->retired_ns < alive_ns;) {
        queue->oldest_doubtful = oldest->next;
        submission_recycle(oldest);
    }
}
