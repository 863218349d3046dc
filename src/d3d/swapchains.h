/* DXGI's factories, swap chains and presents. */
#ifndef GPUNAMES_D3D_SWAPCHAINS_H
#define GPUNAMES_D3D_SWAPCHAINS_H

#include "d3d/devices.h"

void swapchains_hook_factory(void *factory);
/* `made` may be NULL. */
void swapchains_track(void *made, Device *device, const void *caller);

#endif
