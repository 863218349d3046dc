/* The methods of Direct3D 10 and 11 that give the program a reference to an object that exists. It
 * may be one that the program had released, and that it now has to release again. */
#ifndef GPUNAMES_D3D_GETTERS_H
#define GPUNAMES_D3D_GETTERS_H

#include "d3d/types.h"

/* Hooks a device, context or view of that type, and passes over any other. Thread-safe. */
void getters_hook(void *self, Type type);

#endif
