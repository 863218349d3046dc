/* Records incidents. An incident is a hang (a queue makes no progress), a wait (it makes none
 * because a semaphore has not been signalled) or a lost device. Each is written to the capture with
 * the device's submissions in flight as they stood, and with a message.
 *
 * Any thread may call these. All but the last need the device's collect lock. */
#ifndef GPUNAMES_PROGRESS_INCIDENTS_H
#define GPUNAMES_PROGRESS_INCIDENTS_H

#include "progress/submissions.h"

/* Call it at each poll while the queue stands still past the timeout. It reports a stall once. When
 * a wait is satisfied, it ends that incident and restarts the timeout, so a hang may follow. */
void incident_stall(QueueState *queue);
/* Records that the queue has gone on, if it was in an incident. */
void incident_end(QueueState *queue);

/* These report once for a device. `command` is the API call that told of the loss. The device need
 * have no queues and no watchdog. */
void incident_device_lost_locked(DeviceState *device, const char *command);
void incident_device_lost(DeviceState *device, const char *command);

#endif
