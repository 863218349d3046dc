#include "vulkan/gpu/watcher.h"
#include "track/attributes.h"
#include "vulkan/gpu/flights.h"
#include "vulkan/gpu/incidents.h"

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
        if (probes->device->instance->settings.gpu_time)
            timing_record(runway, flight);
        runway->finished_serial = flight->event.serial;
        runway_recycle(runway, flight);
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

static uint32_t poll_once(void *context) {
    Probes *probes = context;
    /* Set first: a flight that we then miss finds it set, and wakes us. */
    atomic_swap32(&probes->watcher_is_idle, true);
    os_lock(&probes->collect_lock);
    bool is_busy = watcher_collect_locked(probes);
    if (is_busy)
        watch_for_hangs_locked(probes);
    os_unlock(&probes->collect_lock);
    /* A program that submits all the time should not have to wake us for each. */
    probes->quiet_polls = is_busy ? 0 : probes->quiet_polls + 1;
    if (probes->quiet_polls > QUIET_POLLS_BEFORE_SLEEP)
        return OS_WORKER_UNTIL_WOKEN;
    atomic_set32(&probes->watcher_is_idle, false);
    return POLL_US;
}

void watcher_wake(Probes *probes) {
    if (!atomic_swap32(&probes->watcher_is_idle, false))
        return;
    os_lock(&probes->watcher_lock);
    if (probes->watcher)
        os_worker_wake(probes->watcher);
    os_unlock(&probes->watcher_lock);
}

void watcher_collect_now(Device *device) {
    Probes *probes = device->probes;
    if (!probes || !os_try_lock(&probes->collect_lock))
        return;
    watcher_collect_locked(probes);
    os_unlock(&probes->collect_lock);
}

void watcher_stop(Probes *probes, bool drains) {
    os_lock(&probes->watcher_lock);
    OsWorker *watcher = probes->watcher;
    probes->watcher = NULL;
    os_unlock(&probes->watcher_lock);
    if (watcher)
        os_worker_stop(watcher);
    uint64_t deadline = os_monotonic_ns() + (drains ? drain_ns : 0);
    os_lock(&probes->collect_lock);
    while (watcher_collect_locked(probes) && os_monotonic_ns() < deadline)
        os_sleep_us(DRAIN_POLL_US);
    os_unlock(&probes->collect_lock);
}

/* A thread of ours must not be in the driver while the driver's own exit handlers run. */
static void stop_all(void) {
    for (Owner *owner = atomic_get_pointer(&device_owners); owner && !os_other_threads_are_gone();
         owner = owner->next) {
        Probes *probes = atomic_get_pointer(&owner_device(owner)->probes);
        /* The program may be exiting from a callback of ours. */
        const TrackerThread *thread = probes ? tracker_thread() : NULL;
        if (probes && !(thread && thread->callback_depth))
            watcher_stop(probes, false);
    }
}

bool watcher_start(Probes *probes) {
    static uint32_t handlers;
    /* Again for each of the first devices, so that it runs before those of drivers loaded since. */
    if (atomic_add32(&handlers, 1) < 8)
        atexit(stop_all);
    probes->watcher = os_worker_start("gpunames-gpu", poll_once, probes);
    return probes->watcher != NULL;
}
