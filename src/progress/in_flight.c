#include "progress/in_flight.h"
#include "progress/watchdog.h"

void in_flight_begin(QueueState *queue) {
    os_lock(&queue->order_lock);
}

void in_flight_copy_record(Submission *submission, const TrackedQueue *tracked) {
    submission->event = tracked->event;
    blocks_add_all(&submission->blocks, &tracked->blocks);
    submission->follows_gap = submission->queue->has_gap;
    submission->queue->has_gap = false;
}

void in_flight_append(Submission *first, Submission *last) {
    QueueState *queue = first->queue;
    bool is_concurrent = atomic_add32(&queue->calls_under_way, 1) > 0;
    for (Submission *submission = first; submission; submission = submission->next)
        submission->is_concurrent = is_concurrent;
    last->is_last = true;
    os_lock(&queue->device->list_lock);
    *(queue->newest ? &queue->newest->next : &queue->oldest) = first;
    queue->newest = last;
    os_unlock(&queue->device->list_lock);
    os_unlock(&queue->order_lock);
}

void in_flight_make_ready(Submission *first) {
    DeviceState *device = first->queue->device;
    uint64_t now = os_monotonic_ns();
    os_lock(&device->list_lock);
    for (Submission *submission = first; submission;
         submission = in_flight_next_of_call(submission)) {
        submission->submitted_ns = now;
        submission->is_ready = true;
    }
    os_unlock(&device->list_lock);
    watchdog_wake(device);
}

void in_flight_note_accepted(const Submission *last) {
    atomic_set64(&last->queue->device->alive_ns, last->submitted_ns);
}

void in_flight_end(Submission *last, SubmitOutcome outcome) {
    atomic_add32(&last->queue->calls_under_way, UINT32_MAX);
    atomic_set32(&last->outcome, outcome);
}

void in_flight_note_gap(QueueState *queue) {
    os_lock(&queue->order_lock);
    queue->has_gap = true;
    os_unlock(&queue->order_lock);
}
