/* Brings the capture up to date with the GPU: retires the submissions that have finished, writes
 * down how far the others have come, and notices queues that stand still. It only polls, and never
 * waits in the driver. Any thread may call these while it holds the device's collect lock. */
#ifndef GPUNAMES_PROGRESS_COLLECT_H
#define GPUNAMES_PROGRESS_COLLECT_H

#include "progress/submissions.h"

/* Returns whether any work is still in flight. On a lost device, none is. */
bool collect_locked(DeviceState *device);
/* Adds the time since the last call to each queue that has made no progress, and reports those that
 * pass the hang timeout. `now` is the monotonic time. Call it after collect_locked(). */
void collect_stalls_locked(DeviceState *device, uint64_t now);

#endif
