/* The hooks on the exported functions of Direct3D and DXGI that lead to a device or a swap chain.
 * The list is constant, and its handlers run on any of the program's threads. */
#ifndef GPUNAMES_D3D_INJECT_ENTRY_POINTS_H
#define GPUNAMES_D3D_INJECT_ENTRY_POINTS_H

#include "d3d/inject/modules.h"

extern const Export entry_points[];

#endif
