#include "progress/thread_waits.h"
#include "base/say.h"
#include "capture/reader.h"
#include "track/describe.h"
#include "track/frames/blocking.h"
#include "track/messages.h"

enum {
    PINNED_WAITS = 16, /* The first ones are kept even when history drops old records. */
    REMEMBERED_STACKS = 16,
};

/* A thread that comes back later than this has given up. It also bounds what one poll adds, since a
 * longer gap means that the whole process stood still, as in a debugger. */
static const uint64_t longest_gap_ns = 250000000;

/* Each thread that has waited has one. It is never freed, and passes on with its TrackerThread. */
typedef struct ThreadWait {
    struct ThreadWait *next;
    OsLock lock;         /* It guards the rest, and comes after the collect lock. */
    DeviceState *device; /* It is NULL while there is no wait. */
    WaitRequest request;
    bool is_in_call;
    uint64_t seen_ns;         /* When `record.waited_ns` was last raised. */
    uint64_t next_check_ns;   /* In terms of `record.waited_ns`. */
    CaptureThreadWait record; /* Its number is 0 until it has been reported. */
    bool is_announced;
} ThreadWait;

static struct {
    OsLock lock;
    ThreadWait *first; /* Waits are only added at the front, so a reader needs no lock. */
    uint32_t last_number;
    /* Reported waits from these stacks have ended well, as an idle worker's do. */
    uint32_t harmless_stacks[REMEMBERED_STACKS];
} waits;

static uint64_t id_of(const WaitTarget *target) {
    return object_id(object_find(target->key));
}

static void write_record(ThreadWait *wait, CaptureWaitState state, const UnmetList *unmet) {
    wait->record.state = state;
    wait->record.at.ticks = os_ticks();
    wait->record.at.frame = atomic_get32(&capture_header->frames);
    bool is_pinned = wait->record.number <= PINNED_WAITS;
    history_write(is_pinned ? history_pinned_lock() : history_ordered_lock(),
                  CAPTURE_RECORD_THREAD_WAIT, &wait->record, sizeof wait->record, unmet->items,
                  unmet->count * sizeof *unmet->items);
    (is_pinned ? history_pinned_unlock : history_ordered_unlock)();
    capture_note_time();
}

static void add_time_locked(ThreadWait *wait, uint64_t now_ns) {
    uint64_t gap = now_ns > wait->seen_ns ? now_ns - wait->seen_ns : 0;
    wait->record.waited_ns += gap < longest_gap_ns ? gap : longest_gap_ns;
    wait->seen_ns += gap;
}

static uint32_t *harmless_slot(const ThreadWait *wait) {
    return &waits.harmless_stacks[wait->record.stack % REMEMBERED_STACKS];
}

/* `device` is the caller's, since that of the wait may be gone. */
static void finish_locked(ThreadWait *wait, const DeviceState *device, CaptureWaitState state) {
    atomic_set_pointer(&wait->device, NULL);
    if (!wait->record.number)
        return;
    write_record(wait, state, &(UnmetList){0});
    if (state == CAPTURE_WAIT_SIGNALLED)
        atomic_set32(harmless_slot(wait), wait->record.stack);
    if (!wait->is_announced)
        return;
    if (device->prints_incidents)
        say("thread %u %s [GPUNAMES-wait]", (unsigned)wait->record.at.thread,
            state == CAPTURE_WAIT_SIGNALLED ? "went on" : "gave up waiting");
    atomic_add32(&capture_header->incidents, 1);
}

static ThreadWait *wait_of(TrackerThread *thread) {
    if (thread->wait || !(thread->wait = calloc(1, sizeof *thread->wait)))
        return thread->wait;
    os_lock(&waits.lock);
    thread->wait->next = waits.first;
    atomic_set_pointer(&waits.first, thread->wait);
    os_unlock(&waits.lock);
    return thread->wait;
}

void thread_wait_begin(DeviceState *device, const WaitRequest *request) {
    TrackerThread *thread = tracker_thread();
    ThreadWait *wait = thread ? wait_of(thread) : NULL;
    if (!wait)
        return;
    CaptureThreadWait record = {.at = {.thread = thread->os_id},
                                .stack = sites_identify(&thread->sites, request->caller)};
    blocking_thread_name(thread, os_ticks(), record.thread_name);
    uint64_t now_ns = os_monotonic_ns();
    os_lock(&wait->lock);
    const WaitTarget *before = wait->request.targets;
    const uint64_t timeout_ns = device->hang_timeout_ns;
    bool goes_on = wait->device == device && wait->record.at.thread == thread->os_id &&
                   before->key.handle == request->targets->key.handle &&
                   before->value == request->targets->value;
    if (!goes_on) {
        if (wait->device)
            finish_locked(wait, device, CAPTURE_WAIT_GIVEN_UP);
        wait->record = record;
        wait->seen_ns = now_ns;
        wait->next_check_ns = timeout_ns;
    }
    wait->request = *request;
    wait->is_in_call = true;
    atomic_set_pointer(&wait->device, device);
    os_unlock(&wait->lock);
}

/* A fence may be reset and used again, so its expected signal counts only once. */
static void forget_expected_signals(DeviceState *device, const WaitRequest *request) {
    for (uint32_t at = 0; at < request->count && (!request->wants_any || request->count == 1);
         at++) {
        uint64_t id = request->targets[at].value ? 0 : id_of(&request->targets[at]);
        os_lock(&device->expected_lock);
        for (size_t i = 0; id && i < DEVICE_EXPECTED_SIGNALS; i++)
            if (device->expected[i].id == id)
                device->expected[i] = (CaptureSync){0};
        os_unlock(&device->expected_lock);
    }
}

void thread_wait_end(DeviceState *device, bool is_signalled) {
    const TrackerThread *thread = tracker_thread();
    ThreadWait *wait = thread ? thread->wait : NULL;
    if (!wait)
        return;
    uint64_t now_ns = os_monotonic_ns();
    os_lock(&wait->lock);
    wait->is_in_call = false;
    add_time_locked(wait, now_ns);
    if (is_signalled && wait->device)
        finish_locked(wait, device, CAPTURE_WAIT_SIGNALLED);
    os_unlock(&wait->lock);
    if (is_signalled && atomic_get32(&device->expected_count))
        forget_expected_signals(device, &wait->request);
}

void thread_waits_expect_signal(DeviceState *device, CaptureSync signal) {
    os_lock(&device->expected_lock);
    size_t at = 0;
    while (at < DEVICE_EXPECTED_SIGNALS && device->expected[at].id != signal.id)
        at++;
    if (at == DEVICE_EXPECTED_SIGNALS)
        device->expected[atomic_add32(&device->expected_count, 1) % DEVICE_EXPECTED_SIGNALS] =
            signal;
    else if (device->expected[at].value < signal.value)
        device->expected[at] = signal;
    os_unlock(&device->expected_lock);
}

static bool satisfies(CaptureSync signal, CaptureSync wanted) {
    return signal.id == wanted.id && signal.value >= wanted.value;
}

static bool submission_signals(const Submission *submission, CaptureSync wanted) {
    Bytes blocks = {.data = submission->blocks.bytes, .size = submission->blocks.length};
    CaptureSync signal;
    for (Block block; bytes_take_block(&blocks, &block);)
        if (block.kind == CAPTURE_BLOCK_SIGNAL &&
            bytes_take(&block.content, &signal, sizeof signal) && satisfies(signal, wanted))
            return true;
    return submission->blocks.failed;
}

static bool will_be_signalled(DeviceState *device, CaptureSync wanted) {
    bool is_expected = false;
    os_lock(&device->expected_lock);
    for (size_t i = 0; i < DEVICE_EXPECTED_SIGNALS; i++)
        is_expected |= satisfies(device->expected[i], wanted);
    os_unlock(&device->expected_lock);
    for (QueueState *queue = atomic_get_pointer(&device->queues); queue; queue = queue->next)
        for (const Submission *at = NULL; !is_expected && (at = submission_next(queue, at));)
            is_expected = submission_signals(at, wanted);
    return is_expected;
}

static void report_locked(ThreadWait *wait, const UnmetList *unmet, const TrackedObject *object) {
    wait->record.number = atomic_add32(&waits.last_number, 1) + 1;
    write_record(wait, CAPTURE_WAIT_STUCK, unmet);
    Text text = {0};
    text_printf(&text, "thread %u is waiting for ", (unsigned)wait->record.at.thread);
    object_describe(object, &text);
    text_append_string(&text, ", which no submitted work will signal");
    message_record_own(CAPTURE_SEVERITY_WARNING, "GPUNAMES-wait", object, text_string(&text));
    wait->is_announced =
        !wait->record.stack || atomic_get32(harmless_slot(wait)) != wait->record.stack;
    if (wait->is_announced && wait->device->prints_incidents)
        say("%s; see gpunames crash [GPUNAMES-wait]", text_string(&text));
    if (wait->is_announced)
        atomic_add32(&capture_header->incidents, 1);
    text_free(&text);
}

static void check_locked(ThreadWait *wait, DeviceState *device) {
    const WaitRequest *request = &wait->request;
    const TrackedObject *first = NULL;
    UnmetList unmet = {0};
    for (uint32_t i = 0; i < request->count; i++) {
        const TrackedObject *object = object_find(request->targets[i].key);
        CaptureUnmet found = {
            .wait = {.id = object_id(object), .value = request->targets[i].value}};
        /* In this order, because work that finishes in between is no longer in flight. */
        if (object && !will_be_signalled(device, found.wait) &&
            request->is_pending(device, &request->targets[i], &found.current) &&
            LIST_APPEND(unmet, found) && !first)
            first = object;
    }
    if (first && (!request->wants_any || unmet.count == request->count))
        report_locked(wait, &unmet, first);
    LIST_FREE(unmet);
    wait->next_check_ns = wait->record.waited_ns + longest_gap_ns;
}

bool thread_waits_check_locked(DeviceState *device, uint64_t now_ns) {
    bool has_waits = false;
    for (ThreadWait *wait = atomic_get_pointer(&waits.first); wait; wait = wait->next) {
        if (atomic_get_pointer(&wait->device) != device)
            continue;
        has_waits = true;
        os_lock(&wait->lock);
        if (wait->device == device && wait->is_in_call) {
            add_time_locked(wait, now_ns);
            if (!wait->record.number && wait->record.waited_ns >= wait->next_check_ns)
                check_locked(wait, device);
        } else if (wait->device == device && now_ns > wait->seen_ns + longest_gap_ns) {
            finish_locked(wait, device, CAPTURE_WAIT_GIVEN_UP);
        }
        os_unlock(&wait->lock);
    }
    return has_waits;
}
