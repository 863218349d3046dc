/* Notices a thread that waits for fences or semaphores which no submitted work will signal. Another
 * thread may yet submit that work, so this is reported as a wait and not as a hang.
 *
 * The backend brackets each call that may block, if the device has a hang timeout. Calls that time
 * out and are made again for the same object count as one wait. */
#ifndef GPUNAMES_PROGRESS_THREAD_WAITS_H
#define GPUNAMES_PROGRESS_THREAD_WAITS_H

#include "progress/submissions.h"

enum {
    THREAD_WAIT_MOST_TARGETS = 16
};

typedef struct WaitTarget {
    ObjectKey key;
    uint64_t value; /* A timeline must reach this. It is 0 for a fence that has no value. */
} WaitTarget;

typedef struct WaitRequest {
    WaitTarget targets[THREAD_WAIT_MOST_TARGETS];
    uint32_t count;
    bool wants_any; /* One signalled target ends the wait. */
    const void *caller;
    /* Returns true only if the target is known not to be signalled, with a timeline's value now.
     * The watchdog calls it while the thread is still in its call. It must not block. */
    bool (*is_pending)(const DeviceState *device, const WaitTarget *target, uint64_t *current);
} WaitRequest;

/* The waiting thread calls these around the driver's call. Call watchdog_wake() after the first. */
void thread_wait_begin(DeviceState *device, const WaitRequest *request);
void thread_wait_end(DeviceState *device, bool is_signalled);

/* Notes a signal that is to come from something that is no followed submission, such as an acquire.
 * Any thread may call it. */
void thread_waits_expect_signal(DeviceState *device, CaptureSync signal);

/* For the watchdog, with the collect lock held. Returns whether a thread waits. */
bool thread_waits_check_locked(DeviceState *device, uint64_t now_ns);

#endif
