#include "progress/incidents.h"
#include "base/say.h"
#include "track/describe.h"
#include "track/messages.h"

enum {
    PINNED_INCIDENTS = 16, /* The first ones are kept even when history drops old records. */
    MOST_SUBMISSIONS_KEPT = 64
};

/* A lost device's semaphores have no values worth reading. */
static void find_unmet(const Submission *submission, UnmetList *unmet) {
    const DeviceState *device = submission->queue->device;
    if (!atomic_get32(&device->is_lost))
        device->backend->find_unmet_waits(submission, unmet);
}

static void write_record(uint32_t number, CaptureRecordKind kind, const void *fixed,
                         size_t fixed_size, const Text *rest) {
    bool is_pinned = number <= PINNED_INCIDENTS;
    history_write(is_pinned ? history_pinned_lock() : history_ordered_lock(), kind, fixed,
                  fixed_size, rest->bytes, rest->length);
    (is_pinned ? history_pinned_unlock : history_ordered_unlock)();
}

static void write_submission(const Submission *submission, uint32_t number) {
    UnmetList unmet = {0};
    find_unmet(submission, &unmet);
    CaptureIncidentWork work = {.progress = submission_progress(submission),
                                .number = number,
                                .unmet_count = (uint32_t)unmet.count};
    Text rest = {.failed = unmet.failed};
    text_append(&rest, unmet.items, unmet.count * sizeof *unmet.items);
    LIST_FREE(unmet);
    text_append(&rest, &submission->event, sizeof submission->event);
    text_append(&rest, submission->blocks.bytes, submission->blocks.length);
    if (!rest.failed)
        write_record(number, CAPTURE_RECORD_INCIDENT_WORK, &work, sizeof work, &rest);
    text_free(&rest);
}

/* A GPU reset may signal the fences of the work that it abandons, and report the loss only at the
 * next submit call. So a loss also lists the work that has seemed to finish since the last call
 * that succeeded. */
static void write_work(QueueState *queue, const CaptureIncident *incident) {
    queue_state_settle_doubts(queue);
    const Submission *submission =
        incident->kind == CAPTURE_INCIDENT_LOST ? queue->oldest_doubtful : NULL;
    for (int count = 0; count < MOST_SUBMISSIONS_KEPT && submission;
         count++, submission = submission->next)
        write_submission(submission, incident->number);
    submission = NULL;
    for (int count = 0;
         count < MOST_SUBMISSIONS_KEPT && (submission = submission_next(queue, submission));
         count++)
        write_submission(submission, incident->number);
}

/* Records a message about the incident. It does not go to the program's callbacks, which may run
 * only on a thread that is in one of the program's own calls. */
static void tell(const DeviceState *device, CaptureSeverity severity, const char *id,
                 const TrackedObject *object, const char *problem) {
    Text text = {0};
    object_describe(object, &text);
    text_append_string(&text, problem);
    message_record_own(severity, id, object, text_string(&text));
    if (device->prints_incidents)
        say("%s; see gpunames crash [%s]", text_string(&text), id);
    text_free(&text);
}

static void write_incident(CaptureIncident incident, const Text *blocks) {
    const TrackerThread *thread = tracker_thread();
    incident.at = thread ? tracker_now(thread) : (CaptureMoment){.ticks = os_ticks()};
    write_record(incident.number, CAPTURE_RECORD_INCIDENT, &incident, sizeof incident, blocks);
    capture_note_time();
}

/* Returns the incident's number. It lists the work of all the device's queues, because one queue
 * may be stuck waiting for another. */
static uint32_t record(const DeviceState *device, CaptureIncident incident, const Text *blocks) {
    static uint32_t last_number;
    incident.number = atomic_add32(&last_number, 1) + 1;
    for (QueueState *queue = atomic_get_pointer(&device->queues); queue; queue = queue->next)
        write_work(queue, &incident);
    write_incident(incident, blocks);
    return incident.number;
}

/* The next submission at which the queue may really be stuck, or NULL. Without breadcrumbs, that
 * may be any submission of the same call. And a concurrent call that is listed later may have
 * reached the driver first. */
static const Submission *next_suspect(QueueState *queue, const Submission *submission) {
    const Submission *next = submission_next(queue, submission);
    if (next && !submission->is_last && (!submission->has_breadcrumbs || submission->shares_fence))
        return next;
    while (next && !submission->is_last) {
        submission = next;
        next = submission_next(queue, submission);
    }
    return next && next->is_concurrent ? next : NULL;
}

void incident_stall(QueueState *queue) {
    if (queue->incident && !queue->is_waiting)
        return;
    const Submission *stuck = NULL;
    while ((stuck = submission_next(queue, stuck)) && stuck->event.serial != queue->frontier.serial)
        continue;
    UnmetList unmet = {0};
    for (; stuck; stuck = next_suspect(queue, stuck))
        find_unmet(stuck, &unmet);
    bool is_waiting = unmet.count > 0;
    LIST_FREE(unmet);
    if (queue->incident) {
        /* The wait is over. The work gets a whole timeout of its own before it counts as hung. */
        if (!is_waiting) {
            incident_end(queue);
            queue->stalled_ns = 0;
        }
        return;
    }
    queue->is_waiting = is_waiting;
    queue->incident = record(
        queue->device,
        (CaptureIncident){.object = object_id(queue->object),
                          .stalled_ns = queue->stalled_ns,
                          .kind = is_waiting ? CAPTURE_INCIDENT_WAIT : CAPTURE_INCIDENT_HANG},
        &(Text){0});
    if (is_waiting)
        tell(queue->device, CAPTURE_SEVERITY_WARNING, "GPUNAMES-wait", queue->object,
             capture_header->api == CAPTURE_API_DIRECT3D ? " is waiting for a fence"
                                                         : " is waiting for a semaphore");
    else
        tell(queue->device, CAPTURE_SEVERITY_ERROR, "GPUNAMES-hang", queue->object,
             " makes no progress");
    atomic_add32(&capture_header->incidents, 1);
}

void incident_end(QueueState *queue) {
    if (queue->incident)
        write_incident((CaptureIncident){.object = object_id(queue->object),
                                         .stalled_ns = queue->stalled_ns,
                                         .number = queue->incident,
                                         .kind = CAPTURE_INCIDENT_RESUMED},
                       &(Text){0});
    queue->incident = 0;
}

void incident_device_lost_locked(DeviceState *device, const char *command) {
    if (!device->object || atomic_swap32(&device->is_lost, true))
        return;
    Text blocks = {0};
    blocks_add(&blocks, CAPTURE_BLOCK_DETAIL, 0, command, strlen(command));
    device->backend->describe_loss(device, &blocks);
    record(device,
           (CaptureIncident){.object = object_id(device->object), .kind = CAPTURE_INCIDENT_LOST},
           &blocks);
    tell(device, CAPTURE_SEVERITY_ERROR, "GPUNAMES-device-lost", device->object, " is lost");
    atomic_add32(&capture_header->incidents, 1);
    text_free(&blocks);
}

/* A program may abort as soon as it hears of the loss. Taking the lock makes it wait for a report
 * that the watchdog is still writing. */
void incident_device_lost(DeviceState *device, const char *command) {
    os_lock(&device->collect_lock);
    incident_device_lost_locked(device, command);
    os_unlock(&device->collect_lock);
}
