/* The watchdog: one thread for each followed device. While work is in flight it collects every 2 ms
 * (see collect.h), and otherwise it sleeps. The device's state owns the thread.
 *
 * Start and stop it where the device is created and destroyed. Between those, any thread may call
 * the other functions. */
#ifndef GPUNAMES_PROGRESS_WATCHDOG_H
#define GPUNAMES_PROGRESS_WATCHDOG_H

#include "progress/submissions.h"

/* False if the thread cannot be started. */
bool watchdog_start(DeviceState *device);
/* Ends the thread and collects once more. With `drains`, it gives the work in flight up to two
 * seconds to finish. Once the process is exiting the thread is not joined, so `device->watchdog`
 * stays set and the state must not be freed. Returns false if another thread is still collecting.
 */
bool watchdog_stop(DeviceState *device, bool drains);
/* Has every watchdog collect for the last time, and then rest. An exit handler calls it. */
void watchdog_stop_all(void);
/* Call it after a submission has been made ready, or a thread's wait has begun. */
void watchdog_wake(DeviceState *device);

/* Collects on the calling thread, unless another is at it. It is for a thread of the program that
 * has just waited for the GPU, because the program may exit before the next poll. */
void watchdog_collect_now(DeviceState *device);

#endif
