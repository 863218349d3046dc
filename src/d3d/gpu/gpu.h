/* The way into this folder for new devices and objects. It follows work on the GPU, and times the
 * calls that wait for it. Any thread may call these. */
#ifndef GPUNAMES_D3D_GPU_GPU_H
#define GPUNAMES_D3D_GPU_GPU_H

#include "d3d/inject/modules.h"
#include "d3d/tracked.h"

/* The end of the process, at which the last results are collected. */
extern const Export exit_exports[];

/* Call it before the device's first object is tracked. */
void gpu_add_device(Device *device, void *self);

/* These two are for any new object, and the second also for one whose table has changed. */
void gpu_attach(Tracked *tracked);
void gpu_hook(const Tracked *tracked);

#endif
