/* The recording of this process: its start, its types, its frames and its threads. */
#ifndef GPUNAMES_TRACK_TRACKER_H
#define GPUNAMES_TRACK_TRACKER_H

#include "capture/heap.h"
#include "capture/history.h"
#include "os/clock.h"
#include "os/thread.h"
#include "track/frames/ends.h"
#include "track/frames/thread_calls.h"
#include "track/settings.h"
#include "track/sites.h"

enum {
    TRACKER_MAX_TYPES = 256
};

typedef struct TrackedApi {
    CaptureApi api;
    /* Defines the API's types and words. Called once for each capture. */
    void (*describe)(void);
    /* Called in the child of a fork, where all that was tracked has been forgotten. */
    void (*forked)(void);
    /* How the file names start of modules that stand between the program and us, such as a loader.
     * A stack begins above them. The list ends in NULL. */
    const char *const *modules_to_look_past;
} TrackedApi;

/* Opens the capture unless it is open; later calls can only add options. Thread-safe.
 * False if nothing can be tracked. */
bool tracker_start(const TrackedApi *api, const Settings *settings);

/* Says each distinct problem once, though settings are read for each instance. */
void tracker_warn_of_setting(const char *problem);

/* `name` must last for ever. Indexes start at 1. */
void tracker_define_type(uint16_t index, const char *name, CaptureRole role,
                         CaptureVocabulary usage);
const char *tracker_type_name(uint16_t index);
CaptureRole tracker_type_role(uint16_t index);
void tracker_define_word(CaptureVocabulary vocabulary, uint32_t value, const char *word);

/* Ends the current frame, unless something else has ended it or will. */
void tracker_end_frame(FrameEnd end);

/* What one thread needs to record without waiting for another. Passed on when it ends. */
typedef struct TrackerThread {
    HeapCache heap;
    SiteCache sites;
    uint64_t next_id;
    uint32_t os_id;
    /* The object whose destruction the driver is busy with, for messages about it. */
    const CaptureLiveObject *dying;
    /* How deep it is in the program's message callbacks, and what it has wrongly called there. */
    uint32_t callback_depth;
    const char *called_from_callback;
    uint32_t own_call_depth; /* how deep it is in driver calls that the program did not make */
    ThreadCalls calls;
    struct ThreadWait *wait; /* It belongs to progress/thread_waits.c. */
    struct TrackerThread *next_idle;
    HistoryStream
        history[CAPTURE_HISTORY_KIND_COUNT]; /* Timings have one ordered stream instead. */
} TrackerThread;

extern OsThreadKey tracker_thread_key;
TrackerThread *tracker_adopt_thread(void);

/* NULL when memory has run out, which the capture then says. Only after tracker_start(). */
static inline TrackerThread *tracker_thread(void) {
    TrackerThread *thread = os_thread_key_get(tracker_thread_key);
    return thread ? thread : tracker_adopt_thread();
}

static inline CaptureMoment tracker_now(const TrackerThread *thread) {
    return (CaptureMoment){os_ticks(), atomic_get32(&capture_header->frames), thread->os_id};
}

#endif
