/* Hooks DXGI's factories and swap chains, and ends a frame at each present. It keeps no reference
 * to either. Any thread may call these. */
#ifndef GPUNAMES_D3D_SWAPCHAINS_H
#define GPUNAMES_D3D_SWAPCHAINS_H

#include "d3d/devices.h"

void swapchains_hook_factory(void *factory);
/* Tracks and hooks a new swap chain. `made` may be NULL. */
void swapchains_track(void *made, Device *device, const void *caller);

#endif
