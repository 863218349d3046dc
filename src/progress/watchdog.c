#include "progress/watchdog.h"
#include "os/deferred_signals.h"
#include "os/process.h"
#include "track/attributes.h"
#include "vulkan/debug_utils/own_calls.h"
#include "vulkan/gpu/submissions.h"
#include "progress/incidents.h"
#include "vulkan/gpu/results.h"

#include <stdlib.h>

enum {
    POLL_US = 2000,
    DRAIN_POLL_US = 100,
    QUIET_POLLS_BEFORE_SLEEP = 50,
    MOST_FLIGHTS_NOTED = 256
};

/* A longer gap between polls means that the whole process stood still, as in a debugger. */
static const uint64_t longest_poll_ns = 250000000;
static const uint64_t drain_ns = 2000000000;
static const uint64_t exit_patience_ns = 1000000000;

typedef enum ExitPhase {
    PHASE_RUNNING,
    PHASE_LAST_POLL,
    PHASE_OVER
} ExitPhase;

/* All that the exit handler looks at. A forked child has none of the threads, hence the process. */
static struct { uint32_t process, phase, awake; } watchers;

static void keep_in_doubt(Runway *runway, Flight *flight) {
    flight->retired_ns = os_monotonic_ns();
    flight->next = NULL;
    *(runway->oldest_doubtful ? &runway->newest_doubtful->next : &runway->oldest_doubtful) = flight;
    runway->newest_doubtful = flight;
}

void watcher_settle_doubts(Runway *runway) {
    uint64_t alive_ns = atomic_get64(&runway->probes->alive_ns);
    for (Flight *flight; (flight = runway->oldest_doubtful) && flight->retired_ns < alive_ns;) {
        runway->oldest_doubtful = flight->next;
        runway_recycle(runway, flight);
    }
}

static void retire_through(Runway *runway, const Flight *last) {
    Probes *probes = runway->probes;
    for (bool is_done = false; !is_done;) {
        os_lock(&probes->lock);
        Flight *flight = runway->oldest;
        runway->oldest = flight->next;
        if (!runway->oldest)
            runway->newest = NULL;
        os_unlock(&probes->lock);
        is_done = flight == last;
        if (last->outcome == FLIGHT_REFUSED)
            flight->untimed = CAPTURE_UNTIMED_NO_RESULT;
        bool has_times =
            probes->device->instance->settings.gpu_time && results_record_times(runway, flight);
        runway->finished_serial = flight->event.serial;
        runway_release(runway, flight);
        if (has_times || flight->has_crumbs || last->outcome == FLIGHT_REFUSED)
            runway_recycle(runway, flight);
        else
            keep_in_doubt(runway, flight);
    }
}

/* Returns false if the device turns out to be lost. */
static bool retire_finished(Runway *runway) {
    const Device *device = runway->probes->device;
    bool follows_unfenced = false;
    for (const Flight *flight = NULL; (flight = runway_next(runway, flight));) {
        if (!flight->is_last)
            continue;
        uint32_t outcome = atomic_get32(&flight->outcome);
        if (outcome == FLIGHT_UNFENCED || (outcome == FLIGHT_REFUSED && follows_unfenced)) {
            follows_unfenced = true;
            continue;
        }
        VkResult status = outcome == FLIGHT_FENCED
                              ? device->next.vkGetFenceStatus(device->handle, flight->fence)
                          : outcome == FLIGHT_REFUSED ? VK_SUCCESS
                                                      : VK_NOT_READY;
        if (status != VK_SUCCESS)
            return status != VK_ERROR_DEVICE_LOST;
        /* Some drivers signal the fences of work that they have given up. Its crumbs know better,
         * and it stays in flight for the report. */
        if (outcome == FLIGHT_FENCED && flight->has_crumbs &&
            flight_progress(runway, flight).finished_to != UINT32_MAX)
            return true;
        retire_through(runway, flight);
        follows_unfenced = false;
        flight = NULL;
    }
    return true;
}

/* It is an attribute of the queue, and so outlasts both history and SIGKILL. */
static void note_progress(Runway *runway) {
    Text now = {0};
    CaptureFlight oldest = {0};
    text_append(&now, &runway->finished_serial, sizeof runway->finished_serial);
    const Flight *flight = NULL;
    for (int count = 0; count < MOST_FLIGHTS_NOTED && (flight = runway_next(runway, flight));
         count++) {
        CaptureFlight progress = flight_progress(runway, flight);
        if (!oldest.serial && progress.finished_to != UINT32_MAX)
            oldest = progress;
        text_append(&now, &progress, sizeof progress);
    }
    /* More work behind it is no progress. */
    if (memcmp(&oldest, &runway->frontier, sizeof oldest) != 0) {
        incident_end(runway);
        runway->frontier = oldest;
        runway->stalled_ns = 0;
    }
    if (now.failed || (now.length == runway->progress.length &&
                       memcmp(now.bytes, runway->progress.bytes, now.length) == 0)) {
        text_free(&now);
        return;
    }
    uint64_t ticks = os_ticks();
    attribute_set_with_data(runway->queue->object,
                            &(Attribute){CAPTURE_BLOCK_PROGRESS, &ticks, sizeof ticks, now.bytes,
                                         now.length, CAPTURE_MAX_TAG});
    text_free(&runway->progress);
    runway->progress = now;
}

bool watcher_collect_locked(Probes *probes) {
    bool is_busy = false;
    for (Runway *runway = atomic_get_pointer(&probes->runways); runway; runway = runway->next) {
        if (atomic_get32(&probes->device->is_lost))
            return false;
        watcher_settle_doubts(runway);
        if (!retire_finished(runway))
            device_lost_locked(probes->device, "vkGetFenceStatus");
        else
            note_progress(runway);
        is_busy |= runway_next(runway, NULL) != NULL;
    }
    return is_busy && !atomic_get32(&probes->device->is_lost);
}

static void watch_for_hangs_locked(Probes *probes) {
    uint64_t timeout = probes->device->instance->settings.hang_timeout;
    uint64_t now = os_monotonic_ns();
    for (Runway *runway = atomic_get_pointer(&probes->runways); runway; runway = runway->next) {
        const Flight *oldest = runway_next(runway, NULL);
        uint64_t since = oldest && oldest->submitted_ns > probes->polled_ns ? oldest->submitted_ns
                                                                            : probes->polled_ns;
        if (!oldest || !runway->frontier.serial || since > now ||
            atomic_get32(&oldest->outcome) == FLIGHT_UNFENCED)
            continue;
        runway->stalled_ns += now - since < longest_poll_ns ? now - since : longest_poll_ns;
        if (timeout && runway->stalled_ns >= timeout)
            incident_stall(runway);
    }
    probes->polled_ns = now;
}

static void set_awake(Probes *probes, bool is_awake) {
    if (atomic_swap32(&probes->watcher_is_awake, is_awake) != is_awake)
        atomic_add32(&watchers.awake, is_awake ? 1 : UINT32_MAX);
}

static void poll_queues(Probes *probes) {
    TrackerThread *thread = own_calls_begin();
    os_lock(&probes->collect_lock);
    bool is_busy = watcher_collect_locked(probes);
    if (is_busy)
        watch_for_hangs_locked(probes);
    os_unlock(&probes->collect_lock);
    own_calls_end(thread);
    probes->quiet_polls = is_busy ? 0 : probes->quiet_polls + 1;
}

static uint32_t poll_once(void *context) {
    Probes *probes = context;
    set_awake(probes, true);
    /* Set first: a flight that we then miss finds it set, and wakes us. */
    atomic_swap32(&probes->watcher_is_idle, true);
    uint32_t phase = atomic_get32(&watchers.phase);
    if (phase != PHASE_OVER)
        poll_queues(probes);
    /* A program that submits all the time should not have to wake us for each. */
    if (phase != PHASE_RUNNING || probes->quiet_polls > QUIET_POLLS_BEFORE_SLEEP) {
        set_awake(probes, false);
        return OS_WORKER_UNTIL_WOKEN;
    }
    atomic_set32(&probes->watcher_is_idle, false);
    return POLL_US;
}

void watcher_wake(Probes *probes) {
    if (atomic_get32(&watchers.phase) != PHASE_RUNNING ||
        !atomic_swap32(&probes->watcher_is_idle, false))
        return;
    os_lock(&probes->watcher_lock);
    if (probes->watcher) {
        set_awake(probes, true);
        os_worker_wake(probes->watcher);
    }
    os_unlock(&probes->watcher_lock);
}

/* False if another holds the lock. */
static bool try_to_collect(Probes *probes, uint64_t patience_ns) {
    if (!os_try_lock(&probes->collect_lock))
        return false;
    TrackerThread *thread = own_calls_begin();
    uint64_t deadline = os_monotonic_ns() + patience_ns;
    while (watcher_collect_locked(probes) && os_monotonic_ns() < deadline)
        os_sleep_us(DRAIN_POLL_US);
    own_calls_end(thread);
    os_unlock(&probes->collect_lock);
    return true;
}

void watcher_collect_now(Device *device) {
    if (!device->probes)
        return;
    OsSignalMask signals;
    os_defer_signals(&signals);
    try_to_collect(device->probes, 0);
    os_resume_signals(&signals);
}

bool watcher_stop(Probes *probes, bool drains) {
    if (atomic_get32(&watchers.phase) == PHASE_RUNNING) {
        os_lock(&probes->watcher_lock);
        OsWorker *watcher = probes->watcher;
        probes->watcher = NULL;
        os_unlock(&probes->watcher_lock);
        if (watcher)
            os_worker_stop(watcher);
        set_awake(probes, false);
    }
    return try_to_collect(probes, drains ? drain_ns : 0);
}

/* A thread of ours must not be in the driver while the driver's own exit handlers run. But exit()
 * may come from a signal handler, on a thread that holds any lock of ours, of the driver's or of
 * malloc's. So this takes none: the watchers collect what is left, and get only so long for it. */
static void stop_all(void) {
    os_note_exit();
    if (atomic_get32(&watchers.process) != os_process_id() ||
        atomic_get32(&watchers.phase) != PHASE_RUNNING)
        return;
    atomic_swap32(&watchers.phase, PHASE_LAST_POLL);
    uint64_t deadline = os_monotonic_ns() + exit_patience_ns;
    while (atomic_get32(&watchers.awake) && !os_other_threads_are_gone() &&
           os_monotonic_ns() < deadline)
        os_sleep_us(DRAIN_POLL_US);
    atomic_swap32(&watchers.phase, PHASE_OVER);
}

bool watcher_start(Probes *probes) {
    static uint32_t handlers;
    uint32_t process = os_process_id();
    uint32_t earlier = atomic_swap32(&watchers.process, process);
    if (earlier && earlier != process)
        atomic_set32(&watchers.awake, 0);
    /* Again for each of the first devices, so that it runs before those of drivers loaded since. */
    if (atomic_add32(&handlers, 1) < 8)
        atexit(stop_all);
    probes->watcher = os_worker_start("gpunames-gpu", poll_once, probes);
    return probes->watcher != NULL;
}
