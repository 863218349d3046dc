/* Times the calls in which a thread waits for the GPU, as causes of slow frames: waits for a fence
 * or its event, for a swap chain's latency object, for a resource to be mapped, and for a query.
 * Any thread may call these. */
#ifndef GPUNAMES_D3D_GPU_STALLS_H
#define GPUNAMES_D3D_GPU_STALLS_H

#include "d3d/inject/modules.h"
#include "d3d/tracked.h"

/* The system's functions that wait for an event. */
extern const Export wait_exports[];

/* Hooks a fence, a swap chain or an immediate context, and ignores any other object. */
void stalls_hook(const Tracked *tracked);
void stalls_hook_device(void *device);

#endif
