/* The adapter that a device runs on. Thread-safe. */
#ifndef GPUNAMES_D3D_ADAPTERS_H
#define GPUNAMES_D3D_ADAPTERS_H

#include "d3d/com.h"

/* Returns the heap that all of the adapter's devices share, and appends its name if it is known. */
uint32_t adapters_meet(void *device, Text *name);

#endif
