/* Hooks the D3DPERF_ functions of d3d9.dll, with which Direct3D 10 and 11 programs label their work
 * too. They name no context, so their labels go to the device that presented last, or else to the
 * newest. Any thread may call this. */
#ifndef GPUNAMES_D3D_LABELS_PERF_H
#define GPUNAMES_D3D_LABELS_PERF_H

#include "d3d/devices.h"
#include "d3d/inject/modules.h"

extern const Export perf_exports[];

void perf_note_present(Device *device);

#endif
