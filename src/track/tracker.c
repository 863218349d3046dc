#include "track/tracker.h"
#include "base/hash.h"
#include "base/say.h"
#include "capture/unrecorded.h"
#include "os/process.h"
#include "track/frames/frame_labels.h"
#include "track/index.h"
#include "track/labels/store.h"
#include "track/memory_totals.h"
#include "track/message_groups.h"
#include "track/return_addresses.h"

#include <stdlib.h>

enum {
    REMEMBERED_WARNINGS = 32
};

typedef struct TypeInfo {
    const char *name;
    CaptureRole role;
} TypeInfo;

OsThreadKey tracker_thread_key;

static const TrackedApi *tracked_api;
static TypeInfo types[TRACKER_MAX_TYPES];

/* What the child of a fork starts without. */
static struct Tracker {
    OsLock start_lock;
    OsLock idle_lock;
    uint32_t is_started;
    TrackerThread *idle_threads;
} tracker;

static void thread_ended(void *value) {
    TrackerThread *thread = value;
    os_lock(&tracker.idle_lock);
    thread->next_idle = tracker.idle_threads;
    tracker.idle_threads = thread;
    os_unlock(&tracker.idle_lock);
}

TrackerThread *tracker_adopt_thread(void) {
    if (!atomic_get32(&tracker.is_started))
        return NULL;
    os_lock(&tracker.idle_lock);
    TrackerThread *thread = tracker.idle_threads;
    if (thread)
        tracker.idle_threads = thread->next_idle;
    os_unlock(&tracker.idle_lock);
    /* On the heap, where a program's leak checker sees what it holds; a cache line from the next.
     */
    if (!thread && (thread = calloc(1, sizeof *thread + 64)))
        for (CaptureHistoryKind kind = 0; kind < CAPTURE_HISTORY_KIND_COUNT; kind++)
            history_stream_init(&thread->history[kind], kind);
    if (thread && os_thread_key_set(tracker_thread_key, thread)) {
        thread->os_id = os_thread_id();
        thread->sites.stack = (OsStack){0};
        thread->calls = (ThreadCalls){0};
        return thread;
    }
    if (thread)
        thread_ended(thread);
    capture_note_fault(CAPTURE_FAULT_OUT_OF_MEMORY);
    return NULL;
}

/* The child shares the parent's file, and must never write to it. */
static void forget_parent(void) {
    tracker = (struct Tracker){0};
    os_thread_key_set(tracker_thread_key, NULL);
    capture_forget();
    frame_ends_forget();
    heap_forget();
    history_forget();
    index_forget();
    memory_totals_forget();
    label_stores_forget();
    message_groups_forget();
    sites_forget();
    if (tracked_api->forked)
        tracked_api->forked();
}

static bool prepare_process_locked(const TrackedApi *api) {
    if (tracked_api)
        return true;
    if (!os_thread_key_create(&tracker_thread_key, thread_ended)) {
        say("warning: no thread-local storage is left; nothing is recorded");
        return false;
    }
    tracked_api = api;
    return_addresses_look_past(api->modules_to_look_past);
    os_on_fork_child(forget_parent);
    atexit(capture_note_exit);
    atexit(os_note_exit);
    return true;
}

static uint32_t options_of(const Settings *settings) {
    return (settings->stacks ? CAPTURE_OPTION_STACKS : 0) |
           (settings->log ? CAPTURE_OPTION_LOG : 0) |
           (settings->validate ? CAPTURE_OPTION_VALIDATE : 0) |
           (settings->auto_name ? CAPTURE_OPTION_AUTO_NAME : 0) |
           (settings->gpu_time ? CAPTURE_OPTION_GPU_TIME : 0) |
           (settings->breadcrumbs ? CAPTURE_OPTION_BREADCRUMBS : 0) |
           (settings->passes ? CAPTURE_OPTION_PASSES : 0) |
           (settings->hang_timeout ? CAPTURE_OPTION_HANG_TIMEOUT : 0);
}

bool tracker_start(const TrackedApi *api, const Settings *settings) {
    bool has_no_file = false;
    os_lock(&tracker.start_lock);
    if (!tracker.is_started && prepare_process_locked(api)) {
        capture_open(settings->output, api->api);
        capture_header->pid_namespace = os_process_namespace();
        has_no_file = capture_header->faults & CAPTURE_FAULT_STOPPED;
        history_start(settings->max_size);
        capture_header->frame_flags = CAPTURE_FRAMES_HAVE_CALLS;
        api->describe();
        atomic_set32(&tracker.is_started, true);
    }
    bool is_started = tracker.is_started;
    frame_labels_set_glob(settings->frame_label);
    os_unlock(&tracker.start_lock);
    if (has_no_file || !is_started)
        capture_report_unrecorded(settings->output);
    atomic_or32(&capture_header->options, options_of(settings));
    return is_started;
}

void tracker_warn_of_setting(const char *problem) {
    static uint64_t said[REMEMBERED_WARNINGS];
    uint64_t hash = hash_bytes(problem, strlen(problem)) | 1;
    for (size_t i = 0; i < REMEMBERED_WARNINGS && !atomic_replace64(&said[i], 0, hash); i++)
        if (atomic_get64(&said[i]) == hash)
            return;
    say("warning: %s", problem);
}

void tracker_define_type(uint16_t index, const char *name, CaptureRole role,
                         CaptureVocabulary usage) {
    types[index] = (TypeInfo){name, role};
    CaptureType type = {index, (uint16_t)role, usage};
    history_define(CAPTURE_RECORD_TYPE, &type, sizeof type, name);
}

const char *tracker_type_name(uint16_t index) {
    return types[index].name ? types[index].name : "object";
}

CaptureRole tracker_type_role(uint16_t index) {
    return types[index].role;
}

void tracker_define_word(CaptureVocabulary vocabulary, uint32_t value, const char *word) {
    CaptureWord definition = {vocabulary, value};
    history_define(CAPTURE_RECORD_WORD, &definition, sizeof definition, word);
}

void tracker_end_frame(FrameEnd end) {
    TrackerThread *thread = tracker_thread();
    frame_ends_add(end, thread ? &thread->history[CAPTURE_HISTORY_FRAMES] : NULL,
                   thread ? thread->os_id : 0);
}
