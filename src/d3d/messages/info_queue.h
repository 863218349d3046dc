/* Takes the messages of each device's debug layer into the capture. Where the layer has a callback,
 * that is used. Otherwise its queue is read after commands and creations, and no message is taken
 * out of it. The module owns its list of queues. Any thread may call these, but must hold no
 * lock. */
#ifndef GPUNAMES_D3D_MESSAGES_INFO_QUEUE_H
#define GPUNAMES_D3D_MESSAGES_INFO_QUEUE_H

#include "d3d/tracked.h"

/* `self` is an interface of the device. Returns false if the device has no debug layer. */
bool info_queue_attach(Device *device, void *self);
bool info_queue_is_attached(const Device *device);

/* Records the messages that have come since the last time. The caller must be in a call of the
 * device or of one of its objects, so that it stays alive. `device` may be NULL. */
void info_queue_read(const Device *device);
/* Does that for each device that the program holds. */
void info_queues_read_all(void);

/* Passes on a command of a context, a command list or a Direct3D 10 device. Its messages get the
 * labels that are open there. */
uintptr_t info_queue_call_command(const Call *call);

#endif
