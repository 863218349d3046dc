/* Finds the adapter (the GPU) that a device runs on. It keeps no reference to either. Any thread
 * may call it. */
#ifndef GPUNAMES_D3D_ADAPTERS_H
#define GPUNAMES_D3D_ADAPTERS_H

#include "d3d/com.h"

/* Returns the number of the capture's local heap that all of the adapter's devices share. Appends
 * the adapter's name, if that is known. `given` is the adapter that the program has made a
 * Direct3D 12 device on, or NULL. */
uint32_t adapters_meet(void *device, void *given, Text *name);

#endif
