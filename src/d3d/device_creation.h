/* Tracks a device that the program has just created, and hooks all of its interfaces. Any thread
 * may call it. */
#ifndef GPUNAMES_D3D_DEVICE_CREATION_H
#define GPUNAMES_D3D_DEVICE_CREATION_H

#include "d3d/devices.h"

/* `given` is the interface that a function such as D3D11CreateDevice returned, to which the program
 * now holds one reference. `adapter` is what the program passed to make a Direct3D 12 device, or
 * NULL. `has_our_layer` is what debug_layer_call_create() said. Returns NULL if `given` is NULL or
 * cannot be tracked. */
Device *device_add(void *given, void *adapter, Type type, const void *caller, bool has_our_layer);

#endif
