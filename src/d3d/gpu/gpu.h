/* The way into this folder for new devices and objects. It follows work on the GPU, and times the
 * calls that wait for it. Any thread may call these. */
#ifndef GPUNAMES_D3D_GPU_GPU_H
#define GPUNAMES_D3D_GPU_GPU_H

#include "d3d/tracked.h"

/* Collects the last results. Windows ends the watchdogs, wherever they are, before it runs any exit
 * handler of a DLL, so this must come earlier. */
void gpu_before_exit(void);

/* Call it before the device's first object is tracked. */
void gpu_add_device(Device *device, void *self);

/* These two are for any new object, and the second also for one whose table has changed. */
void gpu_attach(Tracked *tracked);
void gpu_hook(const Tracked *tracked);

#endif
