/* Hooks the methods that create objects, and tracks what they return. Direct3D owns each Tracked;
 * see tracked.h. Any thread may call these. */
#ifndef GPUNAMES_D3D_CREATION_H
#define GPUNAMES_D3D_CREATION_H

#include "d3d/tracked.h"

/* Hooks the creating methods in each interface that `maker` has. A maker is a device, a class
 * linkage or a pipeline library. */
void creation_hook(void *maker);

/* Tracks and hooks a new object, and counts the reference that the program got with it. `made` may
 * be NULL. Returns NULL if the object cannot be tracked, or was tracked already. */
Tracked *creation_track(void *made, Type type, Device *device, const void *caller, uint16_t flags);

#endif
