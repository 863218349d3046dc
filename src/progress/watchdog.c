#include "progress/watchdog.h"
#include "os/deferred_signals.h"
#include "os/process.h"
#include "progress/collect.h"
#include "progress/thread_waits.h"

#include <stdlib.h>

enum {
    POLL_US = 2000,
    THREAD_WAIT_POLL_US = 20000,
    DRAIN_POLL_US = 100,
    QUIET_POLLS_BEFORE_SLEEP = 50
};

static const uint64_t drain_ns = 2000000000;
static const uint64_t exit_patience_ns = 1000000000;

typedef enum ExitPhase {
    PHASE_RUNNING,
    PHASE_LAST_POLL,
    PHASE_OVER
} ExitPhase;

/* What the exit handler needs to know of all watchdogs: how many are awake, and which process
 * started them, because a forked child inherits this state but none of the threads. */
static struct { uint32_t process, phase, awake; } watchdogs;

static void set_awake(DeviceState *device, bool is_awake) {
    if (atomic_swap32(&device->watchdog_is_awake, is_awake) != is_awake)
        atomic_add32(&watchdogs.awake, is_awake ? 1 : UINT32_MAX);
}

/* Returns whether a thread of the program is in a wait that must be watched. */
static bool poll_queues(DeviceState *device, bool watches_threads) {
    os_lock(&device->collect_lock);
    bool is_busy = collect_locked(device);
    if (is_busy)
        collect_stalls_locked(device, os_monotonic_ns());
    bool has_waits = watches_threads && device->hang_timeout_ns &&
                     !atomic_get32(&device->is_lost) &&
                     thread_waits_check_locked(device, os_monotonic_ns());
    os_unlock(&device->collect_lock);
    device->quiet_polls = is_busy ? 0 : device->quiet_polls + 1;
    return has_waits;
}

static uint32_t poll_once(void *context) {
    DeviceState *device = context;
    set_awake(device, true);
    /* The flag is set before the poll. A thread whose submission this poll misses then finds it
     * set, and wakes the watchdog. */
    atomic_swap32(&device->watchdog_is_idle, true);
    uint32_t phase = atomic_get32(&watchdogs.phase);
    bool has_waits = phase != PHASE_OVER && poll_queues(device, phase == PHASE_RUNNING);
    /* Polling goes on for a while after the last work, so that a program that submits every frame
     * does not pay for waking the thread each time. */
    if (phase != PHASE_RUNNING || device->quiet_polls > QUIET_POLLS_BEFORE_SLEEP) {
        set_awake(device, false);
        return has_waits ? THREAD_WAIT_POLL_US : OS_WORKER_UNTIL_WOKEN;
    }
    atomic_set32(&device->watchdog_is_idle, false);
    return POLL_US;
}

void watchdog_wake(DeviceState *device) {
    if (atomic_get32(&watchdogs.phase) != PHASE_RUNNING ||
        !atomic_swap32(&device->watchdog_is_idle, false))
        return;
    os_lock(&device->watchdog_lock);
    if (device->watchdog) {
        set_awake(device, true);
        os_worker_wake(device->watchdog);
    }
    os_unlock(&device->watchdog_lock);
}

/* Collects until nothing is in flight or the time is up. False if another thread holds the lock. */
static bool try_to_collect(DeviceState *device, uint64_t patience_ns) {
    if (!os_try_lock(&device->collect_lock))
        return false;
    uint64_t deadline = os_monotonic_ns() + patience_ns;
    while (collect_locked(device) && os_monotonic_ns() < deadline)
        os_sleep_us(DRAIN_POLL_US);
    os_unlock(&device->collect_lock);
    return true;
}

void watchdog_collect_now(DeviceState *device) {
    OsSignalMask signals;
    os_defer_signals(&signals);
    try_to_collect(device, 0);
    os_resume_signals(&signals);
}

bool watchdog_stop(DeviceState *device, bool drains) {
    if (atomic_get32(&watchdogs.phase) == PHASE_RUNNING) {
        os_lock(&device->watchdog_lock);
        OsWorker *watchdog = device->watchdog;
        device->watchdog = NULL;
        os_unlock(&device->watchdog_lock);
        if (watchdog)
            os_worker_stop(watchdog);
        set_awake(device, false);
    }
    return try_to_collect(device, drains ? drain_ns : 0);
}

/* The exit handler. A watchdog must not be in the driver while the driver's own exit handlers run.
 * But exit() may come from a signal handler, on a thread that holds a lock of ours, of the driver
 * or of malloc. So this takes no lock: the watchdogs collect what is left, within a time limit. */
void watchdog_stop_all(void) {
    os_note_exit();
    if (atomic_get32(&watchdogs.process) != os_process_id() ||
        atomic_get32(&watchdogs.phase) != PHASE_RUNNING)
        return;
    atomic_swap32(&watchdogs.phase, PHASE_LAST_POLL);
    uint64_t deadline = os_monotonic_ns() + exit_patience_ns;
    while (atomic_get32(&watchdogs.awake) && !os_other_threads_are_gone() &&
           os_monotonic_ns() < deadline)
        os_sleep_us(DRAIN_POLL_US);
    atomic_swap32(&watchdogs.phase, PHASE_OVER);
}

bool watchdog_start(DeviceState *device) {
    static uint32_t handlers;
    uint32_t process = os_process_id();
    uint32_t earlier = atomic_swap32(&watchdogs.process, process);
    if (earlier && earlier != process)
        atomic_set32(&watchdogs.awake, 0);
    /* Exit handlers run newest first. Registering ours again for each of the first devices puts it
     * before the handlers of drivers that were loaded in between. */
    if (atomic_add32(&handlers, 1) < 8)
        atexit(watchdog_stop_all);
    device->watchdog = os_worker_start("gpunames-gpu", poll_once, device);
    return device->watchdog != NULL;
}
