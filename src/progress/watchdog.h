/* A device's thread that retires finished flights, writes down how far the others have come, and
 * notices a queue that stands still. It only polls: it never waits in the driver. */
#ifndef GPUNAMES_PROGRESS_WATCHDOG_H
#define GPUNAMES_PROGRESS_WATCHDOG_H

#include "vulkan/gpu/device_state.h"

bool watcher_start(Probes *probes);
/* With `drains`, it first gives our last fences a moment to be signalled. Once the process is
 * exiting, the thread is not joined, and the result is false if it is stuck. */
bool watcher_stop(Probes *probes, bool drains);
/* After a flight has been added. */
void watcher_wake(Probes *probes);

/* For the program's thread, which has just waited: it may exit before the next poll. */
void watcher_collect_now(Device *device);
/* Brings the capture up to date. Returns whether any work is in flight. */
bool watcher_collect_locked(Probes *probes);

/* Lets go of the retired flights after which a submission has succeeded: no reset ended those. It
 * needs the collect lock. */
void watcher_settle_doubts(struct Runway *runway);

#endif
