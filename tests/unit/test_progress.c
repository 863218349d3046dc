/* src/progress with no driver. The tests play the GPU through a backend of their own, say how much
 * time has passed, and read back what the capture holds. */
#include "model/recording.h"
#include "model/timing.h"
#include "os/host.h"
#include "progress/collect.h"
#include "progress/in_flight.h"
#include "progress/incidents.h"
#include "progress/watchdog.h"
#include "track/scope.h"

#include "unit.h"

enum {
    MOST = 8,
    POLL_NS = 100000000,
    POLLS_TO_TIME_OUT = 10,
    SEMAPHORE_ID = 99
};

typedef struct FakeSubmission {
    Submission base;
    uint32_t fence;     /* a FenceStatus */
    uint32_t reached;   /* the position that its breadcrumbs show */
    uint64_t semaphore; /* It waits until this is `awaited`. */
    uint64_t awaited;
    uint64_t label_ns[MOST]; /* after its begin; 0 is a label with no query */
    uint32_t releases;
} FakeSubmission;

/* What the capture holds about the fake device. */
typedef struct Recorded {
    CaptureIncident incidents[MOST];
    CaptureIncidentWork work[MOST];
    CaptureUnmet unmet;
    Block loss; /* Only its kind and size can be used. */
    uint64_t times[MOST];
    size_t incident_count, work_count, time_count;
} Recorded;

static char folder[] = "progress-XXXXXX";
static struct {
    DeviceState device;
    QueueState queue;
    TrackedQueue tracked;
    FakeSubmission submissions[MOST];
    size_t count;
    uint64_t now;
} fake;

static FenceStatus fence_status(const Submission *last) {
    return (FenceStatus)atomic_get32(&((const FakeSubmission *)last)->fence);
}

static void read_timestamps(const Submission *submission, Timestamps *timestamps) {
    timestamps->begin = submission->submitted_ns;
    timestamps->end = timestamps->begin + 100;
    for (uint32_t i = 0; i < submission->label_count; i++) {
        uint64_t ns = ((const FakeSubmission *)submission)->label_ns[i];
        timestamps->labels[i] = timestamps->begin + ns;
        timestamps->untimed[i] = ns ? TIMED : CAPTURE_UNTIMED_NO_QUERY;
    }
}

static bool calibrate(const QueueState *queue, uint64_t *ticks) {
    *ticks = os_monotonic_ns();
    return true;
}

static CaptureSubmissionProgress read_breadcrumbs(const Submission *submission) {
    CaptureSubmissionProgress progress = capture_progress_unknown(submission->event.serial);
    progress.finished_to = progress.started_to = ((const FakeSubmission *)submission)->reached;
    return progress;
}

static void find_unmet_waits(const Submission *base, UnmetList *unmet) {
    const FakeSubmission *submission = (const FakeSubmission *)base;
    if (submission->semaphore < submission->awaited)
        LIST_APPEND(*unmet,
                    (CaptureUnmet){.wait = {.id = SEMAPHORE_ID, .value = submission->awaited},
                                   .current = submission->semaphore});
}

static void describe_loss(const DeviceState *device, Text *blocks) {
    blocks_add(blocks, CAPTURE_BLOCK_MESSAGE_TEXT, 0, "fell", 4);
}

static void release(Submission *submission) {
    atomic_add32(&((FakeSubmission *)submission)->releases, 1);
}

static void describe_types(void) {
    tracker_define_type(1, "Fake", CAPTURE_ROLE_OTHER, CAPTURE_WORDS_NONE);
}

static int start_capture(void **state) {
    static const TrackedApi api = {.api = CAPTURE_API_DIRECT3D, .describe = describe_types};
    Settings settings = {.max_size = 16 << 20};
    snprintf(settings.output, sizeof settings.output, "%s", mkdtemp(folder));
    return !tracker_start(&api, &settings);
}

static int remove_capture(void **state) {
    Recording recording;
    if (!recording_open(&recording, folder, 0))
        return 1;
    bool is_removed =
        os_file_remove(recording.processes.items[0]->path) && os_folder_remove(folder);
    recording_free(&recording);
    return !is_removed;
}

static int create_device(void **state) {
    static const ProgressBackend backend = {
        .fence_status = fence_status,
        .fence_command = "GetCompletedValue",
        .read_timestamps = read_timestamps,
        .calibrate = calibrate,
        .read_breadcrumbs = read_breadcrumbs,
        .find_unmet_waits = find_unmet_waits,
        .describe_loss = describe_loss,
        .release = release,
    };
    memset(&fake, 0, sizeof fake);
    ObjectInfo info = {.key = {.handle = 16, .type = 1, .scope = scope_open()}};
    fake.device = (DeviceState){.backend = &backend,
                                .object = object_create(&info),
                                .hang_timeout_ns = (uint64_t)POLLS_TO_TIME_OUT * POLL_NS};
    info.key.handle = 32;
    fake.queue = (QueueState){
        .device = &fake.device, .object = object_create(&info), .clock = queue_clock_make(64, 1)};
    fake.tracked.id = object_id(fake.queue.object);
    /* The tests' clock runs a day ahead, so that a stall does not depend on when work was
     * submitted. */
    fake.device.polled_ns = fake.now = os_monotonic_ns() + 86400 * (uint64_t)1000000000;
    QueueState *place = NULL;
    return queue_state_publish(&fake.queue, &place) != &fake.queue;
}

static void keep_submission(Submission *submission) {
    submission->queue = NULL;
}

static int destroy_device(void **state) {
    queue_state_free(&fake.queue, keep_submission);
    tracked_queue_free(&fake.tracked);
    return 0;
}

/* Makes a submit call with one submission. Each '(' of `labels` begins a region, and ')' ends one.
 */
static FakeSubmission *submit_labels(const char *labels, SubmitOutcome outcome) {
    static const float no_color[4];
    LabelList list = {0};
    for (const char *at = labels; *at; at++) {
        if (*at == '(')
            label_list_begin(&list, &(Label){.text = "Pass", .length = 4, .color = no_color});
        else
            label_list_end(&list);
    }
    Submission *submission = &fake.submissions[fake.count++].base;
    submission_reset(submission, &fake.queue);
    submission->untimed = TIMED;
    submission->label_count = list.count;
    in_flight_begin(&fake.queue);
    submission_begin(&fake.tracked);
    submission_add_commands(&fake.tracked, 0, &list);
    in_flight_copy_record(submission, &fake.tracked);
    submission_end(&fake.tracked);
    in_flight_append(submission, submission);
    in_flight_make_ready(submission);
    if (outcome != SUBMIT_REFUSED)
        in_flight_note_accepted(submission);
    in_flight_end(submission, outcome);
    label_list_free(&list);
    return (FakeSubmission *)submission;
}

static FakeSubmission *submit(void) {
    return submit_labels("", SUBMIT_FENCED);
}

/* Does what the watchdog does, `count` times. Returns whether work is still in flight. */
static bool run_polls(int count, uint64_t interval_ns) {
    bool is_busy = false;
    os_lock(&fake.device.collect_lock);
    while (count-- > 0 && (is_busy = collect_locked(&fake.device)))
        collect_stalls_locked(&fake.device, fake.now += interval_ns);
    os_unlock(&fake.device.collect_lock);
    return is_busy;
}

static void note_incident(Recorded *recorded, Bytes content) {
    CaptureIncident incident = {0};
    assert_true(bytes_take(&content, &incident, sizeof incident));
    if (incident.object != fake.tracked.id && incident.object != object_id(fake.device.object))
        return;
    recorded->incidents[recorded->incident_count++ % MOST] = incident;
    for (Block block; bytes_take_block(&content, &block);)
        recorded->loss = block;
}

static void note_work(Recorded *recorded, Bytes content) {
    CaptureIncidentWork work = {0};
    CaptureUnmet unmet = {0};
    CaptureQueueEvent event = {0};
    assert_true(bytes_take(&content, &work, sizeof work) &&
                (!work.unmet_count || bytes_take(&content, &unmet, sizeof unmet)) &&
                bytes_take(&content, &event, sizeof event));
    if (event.queue != fake.tracked.id)
        return;
    recorded->work[recorded->work_count++ % MOST] = work;
    if (work.unmet_count)
        recorded->unmet = unmet;
}

static LabelWalk walk;

static bool note_record(void *context, CaptureRecordKind kind, Bytes content) {
    Recorded *recorded = context;
    Timing timing;
    if (kind == CAPTURE_RECORD_INCIDENT)
        note_incident(recorded, content);
    else if (kind == CAPTURE_RECORD_INCIDENT_WORK)
        note_work(recorded, content);
    else if (timing_start(&timing, &walk, kind, content) && walk.event.queue == fake.tracked.id)
        for (LabelStep step; label_walk_next(&walk, &step);)
            recorded->times[recorded->time_count++ % MOST] = timing_of(&timing, &step);
    return true;
}

static Recorded read_capture(void) {
    Recorded recorded = {0};
    Recording recording;
    assert_true(recording_open(&recording, folder, 0));
    label_walk_init(&walk, recording.processes.items[0]);
    process_scan(recording.processes.items[0], note_record, &recorded);
    recording_free(&recording);
    return recorded;
}

static void submissions_retire_in_order_and_once(void **state) {
    FakeSubmission *first = submit();
    FakeSubmission *second = submit();
    second->fence = FENCE_SIGNALLED;
    assert_true(run_polls(1, POLL_NS));
    assert_int_equal(first->releases + second->releases, 0);
    first->fence = FENCE_SIGNALLED;
    assert_false(run_polls(3 * POLLS_TO_TIME_OUT, POLL_NS));
    assert_true(first->releases == 1 && second->releases == 1);
    assert_int_equal(fake.queue.finished_serial, 2);
    assert_int_equal(read_capture().incident_count, 0);
}

static void unfenced_work_is_no_hang_and_retires_with_a_later_fence(void **state) {
    FakeSubmission *unfenced = submit_labels("", SUBMIT_UNFENCED);
    submit_labels("", SUBMIT_REFUSED);
    assert_true(run_polls(3 * POLLS_TO_TIME_OUT, POLL_NS));
    assert_int_equal(unfenced->releases, 0);
    submit()->fence = FENCE_SIGNALLED;
    assert_false(run_polls(1, POLL_NS));
    assert_int_equal(unfenced->releases, 1);
    assert_int_equal(read_capture().incident_count, 0);
}

static void labels_get_their_times_or_a_reason(void **state) {
    fake.device.records_times = true;
    FakeSubmission *submission = submit_labels("(()())", SUBMIT_FENCED);
    const uint64_t label_ns[] = {10, 0, 50, 40, 101, 90};
    memcpy(submission->label_ns, label_ns, sizeof label_ns);
    submission->fence = FENCE_SIGNALLED;
    run_polls(1, POLL_NS);
    Recorded recorded = read_capture();
    assert_int_equal(recorded.time_count, 6);
    assert_int_equal(recorded.times[1], CAPTURE_UNTIMED_NO_QUERY);
    assert_int_equal(recorded.times[2] - recorded.times[0], 40);
    assert_int_equal(recorded.times[3], CAPTURE_UNTIMED_DISCONTINUOUS);
    assert_int_equal(recorded.times[4], CAPTURE_UNTIMED_DISCONTINUOUS);
    assert_int_equal(recorded.times[5] - recorded.times[0], 80);
}

static void a_hang_is_reported_once_at_the_timeout_and_may_end(void **state) {
    FakeSubmission *stuck = submit();
    run_polls(POLLS_TO_TIME_OUT - 1, POLL_NS);
    assert_int_equal(read_capture().incident_count, 0);
    FakeSubmission *behind = submit();
    run_polls(5, POLL_NS);
    Recorded recorded = read_capture();
    assert_int_equal(recorded.incident_count, 1);
    assert_int_equal(recorded.incidents[0].kind, CAPTURE_INCIDENT_HANG);
    assert_int_equal(recorded.incidents[0].stalled_ns, fake.device.hang_timeout_ns);
    assert_int_equal(recorded.work_count, 2);
    stuck->fence = behind->fence = FENCE_SIGNALLED;
    run_polls(1, POLL_NS);
    recorded = read_capture();
    assert_int_equal(recorded.incident_count, 2);
    assert_int_equal(recorded.incidents[1].kind, CAPTURE_INCIDENT_RESUMED);
    assert_int_equal(recorded.incidents[1].number, recorded.incidents[0].number);
    assert_int_equal(recorded.incidents[1].stalled_ns,
                     fake.device.hang_timeout_ns + 4 * (uint64_t)POLL_NS);
}

static void a_stopped_process_is_no_hang(void **state) {
    submit();
    assert_true(run_polls(1, 100 * fake.device.hang_timeout_ns));
    assert_int_equal(read_capture().incident_count, 0);
}

static void breadcrumbs_show_progress_and_overrule_a_fence(void **state) {
    FakeSubmission *submission = submit_labels("()()", SUBMIT_FENCED);
    submission->base.has_breadcrumbs = true;
    submission->fence = FENCE_SIGNALLED;
    for (submission->reached = 2; submission->reached < 6; submission->reached += 2)
        assert_true(run_polls(POLLS_TO_TIME_OUT - 1, POLL_NS));
    assert_int_equal(read_capture().incident_count, 0);
    run_polls(POLLS_TO_TIME_OUT, POLL_NS);
    Recorded recorded = read_capture();
    assert_int_equal(recorded.incidents[0].kind, CAPTURE_INCIDENT_HANG);
    assert_int_equal(recorded.work[0].progress.finished_to, 6);
    submission->reached = UINT32_MAX;
    assert_false(run_polls(1, POLL_NS));
}

static void a_wait_names_its_semaphore_and_may_become_a_hang(void **state) {
    FakeSubmission *submission = submit();
    submission->semaphore = 3;
    submission->awaited = 7;
    run_polls(3 * POLLS_TO_TIME_OUT, POLL_NS);
    Recorded recorded = read_capture();
    assert_int_equal(recorded.incident_count, 1);
    assert_int_equal(recorded.incidents[0].kind, CAPTURE_INCIDENT_WAIT);
    assert_true(recorded.unmet.wait.id == SEMAPHORE_ID && recorded.unmet.wait.value == 7 &&
                recorded.unmet.current == 3);
    submission->semaphore = 7;
    run_polls(POLLS_TO_TIME_OUT, POLL_NS);
    recorded = read_capture();
    assert_int_equal(recorded.incident_count, 2);
    assert_int_equal(recorded.incidents[1].kind, CAPTURE_INCIDENT_RESUMED);
    run_polls(1, POLL_NS);
    assert_int_equal(read_capture().incidents[2].kind, CAPTURE_INCIDENT_HANG);
}

static void a_lost_device_is_reported_once_with_its_work(void **state) {
    FakeSubmission *submission = submit();
    submission->awaited = 1;
    submission->fence = FENCE_DEVICE_LOST;
    assert_false(run_polls(1, POLL_NS));
    incident_device_lost(&fake.device, "Present");
    Recorded recorded = read_capture();
    assert_int_equal(recorded.incident_count, 1);
    assert_int_equal(recorded.incidents[0].kind, CAPTURE_INCIDENT_LOST);
    assert_int_equal(recorded.incidents[0].object, object_id(fake.device.object));
    assert_true(recorded.loss.kind == CAPTURE_BLOCK_MESSAGE_TEXT &&
                recorded.loss.content.size == 4);
    assert_int_equal(recorded.work_count, 1);
    assert_int_equal(recorded.work[0].unmet_count, 0);
}

/* The second submit call succeeds after the first submission has retired, which clears that one. */
static void a_loss_lists_work_that_only_its_fence_calls_finished(void **state) {
    for (int i = 0; i < 2; i++) {
        FakeSubmission *submission = submit();
        submission->fence = FENCE_SIGNALLED;
        assert_false(run_polls(1, POLL_NS));
        while (os_monotonic_ns() == submission->base.retired_ns)
            continue;
    }
    incident_device_lost(&fake.device, "Present");
    Recorded recorded = read_capture();
    assert_int_equal(recorded.work_count, 1);
    assert_int_equal(recorded.work[0].progress.serial, 2);
    assert_int_equal(recorded.work[0].progress.finished_to, 0);
}

static void the_watchdog_retires_work_on_its_own_thread(void **state) {
    fake.device.hang_timeout_ns = 0;
    assert_true(watchdog_start(&fake.device));
    FakeSubmission *submission = submit();
    atomic_set32(&submission->fence, FENCE_SIGNALLED);
    for (int ms = 0; ms < 120000 && !atomic_get32(&submission->releases); ms++)
        os_sleep_us(1000);
    uint32_t releases = atomic_get32(&submission->releases);
    assert_true(watchdog_stop(&fake.device, false));
    assert_int_equal(releases, 1);
}

#define DEVICE_TEST(test) cmocka_unit_test_setup_teardown(test, create_device, destroy_device)

int main(void) {
    const struct CMUnitTest tests[] = {
        DEVICE_TEST(submissions_retire_in_order_and_once),
        DEVICE_TEST(unfenced_work_is_no_hang_and_retires_with_a_later_fence),
        DEVICE_TEST(labels_get_their_times_or_a_reason),
        DEVICE_TEST(a_hang_is_reported_once_at_the_timeout_and_may_end),
        DEVICE_TEST(a_stopped_process_is_no_hang),
        DEVICE_TEST(breadcrumbs_show_progress_and_overrule_a_fence),
        DEVICE_TEST(a_wait_names_its_semaphore_and_may_become_a_hang),
        DEVICE_TEST(a_lost_device_is_reported_once_with_its_work),
        DEVICE_TEST(a_loss_lists_work_that_only_its_fence_calls_finished),
        DEVICE_TEST(the_watchdog_retires_work_on_its_own_thread),
    };
    return cmocka_run_group_tests(tests, start_capture, remove_capture);
}
