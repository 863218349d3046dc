#include "analysis/crash.h"
#include "capture/format_gpu.h"
#include "model/object.h"

enum {
    LAST_SUBMISSIONS = 3,
    MOST_IN_FLIGHT = 64
};

const char *const work_state_words[WORK_STATE_COUNT] = {"unknown", "finished", "running",
                                                        "not_started"};

/* The end of a queue's history, which decides which of its submissions the report lists. */
typedef struct QueueTail {
    uint64_t last_serials[LAST_SUBMISSIONS]; /* newest first */
    uint64_t finished_serial;
    Bytes in_flight; /* CaptureSubmissionProgress[], as the watchdog last wrote them */
    size_t taken;    /* how many submissions were wanted, including any that were left out */
} QueueTail;

typedef struct Gatherer {
    Crash *crash;
    WorkList incident_work;
    IdMap queue_index;
    LIST_OF(QueueTail) queues;
    bool is_followed, has_work_in_flight;
} Gatherer;

const char *incident_word(const Incident *incident) {
    return incident->facts.kind == CAPTURE_INCIDENT_HANG   ? "hang"
           : incident->facts.kind == CAPTURE_INCIDENT_WAIT ? "wait"
                                                           : "device_lost";
}

static Bytes keep(Crash *crash, Bytes bytes) {
    return (Bytes){.data = arena_copy(&crash->arena, bytes.data, bytes.size), .size = bytes.size};
}

static QueueTail *tail_of(Gatherer *gatherer, uint64_t id) {
    size_t index = id_map_add(&gatherer->queue_index, id, gatherer->queues.count);
    if (index < gatherer->queues.count)
        return &gatherer->queues.items[index];
    QueueTail *tail = LIST_PUSH(gatherer->queues);
    const Object *queue = process_object(gatherer->crash->process, id);
    Bytes blocks = queue ? queue->attributes : (Bytes){0};
    CaptureProgress progress = {0};
    Block block;
    if (blocks_next(&blocks, CAPTURE_BLOCK_PROGRESS, &progress, sizeof progress, &block))
        tail->in_flight = block.content;
    /* A queue that no longer exists has finished all its work, because a device must be idle when
     * it is destroyed. */
    tail->finished_serial =
        !queue || queue->state != STATE_LIVE ? UINT64_MAX : progress.finished_serial;
    return tail;
}

static void note_submission(Gatherer *gatherer, const CaptureQueueEvent *event) {
    QueueTail *tail = tail_of(gatherer, event->queue);
    gatherer->has_work_in_flight |= gatherer->is_followed && event->serial > tail->finished_serial;
    uint64_t serial = event->serial;
    for (size_t i = 0; i < LAST_SUBMISSIONS; i++) {
        uint64_t older = serial < tail->last_serials[i] ? serial : tail->last_serials[i];
        tail->last_serials[i] += serial - older;
        serial = older;
    }
}

static void add_incident(Crash *crash, Bytes content) {
    CaptureIncident facts;
    if (!bytes_take(&content, &facts, sizeof facts))
        return;
    if (facts.kind >= CAPTURE_INCIDENT_HANG && facts.kind <= CAPTURE_INCIDENT_LOST)
        *LIST_PUSH(crash->incidents) = (Incident){.facts = facts, .blocks = keep(crash, content)};
    for (size_t i = crash->incidents.count; facts.kind == CAPTURE_INCIDENT_RESUMED && i-- > 0;) {
        if (crash->incidents.items[i].facts.number == facts.number) {
            crash->incidents.items[i].has_resumed = true;
            crash->incidents.items[i].resumed_after_ns = facts.stalled_ns;
            break;
        }
    }
}

static void add_incident_work(Gatherer *gatherer, Bytes content) {
    CaptureIncidentWork facts;
    if (!bytes_take(&content, &facts, sizeof facts) ||
        facts.unmet_count > content.size / sizeof(CaptureUnmet))
        return;
    content = keep(gatherer->crash, content);
    size_t size = facts.unmet_count * sizeof(CaptureUnmet);
    Work work = {.progress = facts.progress,
                 .record = {.data = content.data + size, .size = content.size - size},
                 .unmet = {.data = content.data, .size = size},
                 .incident = facts.number};
    Bytes record = work.record;
    if (bytes_take(&record, &work.event, sizeof work.event))
        *LIST_PUSH(gatherer->incident_work) = work;
}

static bool survey(void *context, CaptureRecordKind kind, Bytes content) {
    Gatherer *gatherer = context;
    CaptureQueueEvent event;
    if (kind == CAPTURE_RECORD_SUBMIT && bytes_take(&content, &event, sizeof event))
        note_submission(gatherer, &event);
    else if (kind == CAPTURE_RECORD_INCIDENT)
        add_incident(gatherer->crash, content);
    else if (kind == CAPTURE_RECORD_INCIDENT_WORK)
        add_incident_work(gatherer, content);
    else if (kind == CAPTURE_RECORD_FAULT_REPORT)
        *LIST_PUSH(gatherer->crash->fault_reports) = keep(gatherer->crash, content);
    return true;
}

static CaptureSubmissionProgress progress_of(const QueueTail *tail, uint64_t serial,
                                             CrashSource source) {
    if (source == CRASH_ALL_FINISHED)
        return capture_progress_finished(serial);
    Bytes list = tail->in_flight;
    for (CaptureSubmissionProgress progress; bytes_take(&list, &progress, sizeof progress);)
        if (progress.serial == serial)
            return progress;
    return capture_progress_unknown(serial);
}

static bool collect_submission(void *context, CaptureRecordKind kind, Bytes content) {
    Gatherer *gatherer = context;
    Crash *crash = gatherer->crash;
    Bytes rest = content;
    CaptureQueueEvent event;
    if (kind != CAPTURE_RECORD_SUBMIT || !bytes_take(&rest, &event, sizeof event))
        return true;
    QueueTail *tail = tail_of(gatherer, event.queue);
    if (crash->source == CRASH_FROM_PROGRESS
            ? event.serial <= tail->finished_serial
            : event.serial < tail->last_serials[LAST_SUBMISSIONS - 1])
        return true;
    if (tail->taken++ < MOST_IN_FLIGHT)
        *LIST_PUSH(crash->work) = (Work){.event = event,
                                         .progress = progress_of(tail, event.serial, crash->source),
                                         .record = keep(crash, content)};
    else
        crash->work_left_out++;
    return true;
}

/* Ranks incidents for the report. A lost device is gravest, then a stall that has not ended, and
 * among stalls a hang is graver than a wait. Of two that rank the same, the later one is shown. */
static unsigned gravity(const Incident *incident) {
    if (incident->facts.kind == CAPTURE_INCIDENT_LOST)
        return 4;
    return (incident->has_resumed ? 0 : 2) + (incident->facts.kind == CAPTURE_INCIDENT_HANG);
}

static void choose_source(Gatherer *gatherer) {
    Crash *crash = gatherer->crash;
    for (size_t i = 0; i < crash->incidents.count; i++)
        if (!crash->incident || gravity(&crash->incidents.items[i]) >= gravity(crash->incident))
            crash->incident = &crash->incidents.items[i];
    if (crash->incident && crash->incident->has_resumed && gatherer->has_work_in_flight)
        crash->incident = NULL;
    for (size_t i = 0; crash->incident && i < gatherer->incident_work.count; i++)
        if (gatherer->incident_work.items[i].incident == crash->incident->facts.number)
            *LIST_PUSH(crash->work) = gatherer->incident_work.items[i];
    crash->source = crash->work.count                           ? CRASH_FROM_INCIDENT
                    : gatherer->has_work_in_flight              ? CRASH_FROM_PROGRESS
                    : gatherer->is_followed && !crash->incident ? CRASH_ALL_FINISHED
                                                                : CRASH_WAS_NOT_FOLLOWED;
}

static int compare_work(const void *left, const void *right) {
    const CaptureQueueEvent *a = left;
    const CaptureQueueEvent *b = right;
    return a->queue != b->queue ? COMPARE(a->queue, b->queue) : COMPARE(a->serial, b->serial);
}

void crash_make(Crash *crash, const Process *process) {
    /* With any of these options, the capture says which submissions have finished. */
    const uint32_t following =
        CAPTURE_OPTION_GPU_TIME | CAPTURE_OPTION_BREADCRUMBS | CAPTURE_OPTION_HANG_TIMEOUT;
    *crash = (Crash){.process = process};
    Gatherer gatherer = {.crash = crash, .is_followed = process->header.options & following};
    process_scan(process, survey, &gatherer);
    choose_source(&gatherer);
    if (crash->source != CRASH_FROM_INCIDENT)
        process_scan(process, collect_submission, &gatherer);
    LIST_SORT(crash->work, compare_work);
    crash_judge_work(crash);
    free(gatherer.incident_work.items);
    free(gatherer.queues.items);
    id_map_free(&gatherer.queue_index);
}

void crash_free(Crash *crash) {
    free(crash->incidents.items);
    free(crash->work.items);
    free(crash->labels.items);
    free(crash->fault_reports.items);
    arena_free(&crash->arena);
}
