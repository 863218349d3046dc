/* Hooks the methods of Direct3D 10 and 11 that give the program a reference to an existing object,
 * such as OMGetRenderTargets. The program may have released that object, and now has to release it
 * again, so the reference is counted. Nothing is kept here. */
#ifndef GPUNAMES_D3D_GETTERS_H
#define GPUNAMES_D3D_GETTERS_H

#include "d3d/types.h"

/* Hooks a device, context or view of that type, and ignores any other object. Any thread may call
 * it. */
void getters_hook(void *self, Type type);

#endif
