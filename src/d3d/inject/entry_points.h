/* The exported functions of Direct3D and DXGI that lead to a device or a swap chain. */
#ifndef GPUNAMES_D3D_INJECT_ENTRY_POINTS_H
#define GPUNAMES_D3D_INJECT_ENTRY_POINTS_H

#include "d3d/inject/modules.h"

extern const Export entry_points[];

#endif
