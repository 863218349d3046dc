/* The methods that create objects. */
#ifndef GPUNAMES_D3D_CREATION_H
#define GPUNAMES_D3D_CREATION_H

#include "d3d/tracked.h"

/* Hooks them on each interface that the device, or other maker of objects, turns out to have. */
void creation_hook(void *maker);

/* Tracks what was made, with all that can be told of it, and the reference that came with it.
 * `made` may be NULL, and so may the result, which is also NULL for an object that was known. */
Tracked *creation_track(void *made, Type type, Device *device, const void *caller, uint16_t flags);

#endif
