/* Hangs and lost devices. Each is kept with the work that was in flight, as it stood. */
#ifndef GPUNAMES_PROGRESS_INCIDENTS_H
#define GPUNAMES_PROGRESS_INCIDENTS_H

#include "vulkan/gpu/submissions.h"

/* These two need the collect lock. The first is called at each poll while the runway stands still,
 * and reports once, or again if a wait has become a hang. */
void incident_stall(Runway *runway);
void incident_end(Runway *runway);

/* Reports once for a device, with or without probes. */
void device_lost(Device *device, const char *command);
void device_lost_locked(Device *device, const char *command);

#endif
