/* Turns Microsoft's debug layer on for --validate. A program that did not ask for the layer is not
 * shown it: it would often set it to break at the first error. Any thread may call these. */
#ifndef GPUNAMES_D3D_MESSAGES_DEBUG_LAYER_H
#define GPUNAMES_D3D_MESSAGES_DEBUG_LAYER_H

#include "d3d/devices.h"

/* Passes on a call that creates a device, with the layer if it is wanted and can be had.
 * `flags_index` is the argument that has Direct3D 10's or 11's flags, or 0 in Direct3D 12.
 * `is_added` is set to whether the program's own call would not have had the layer. */
uintptr_t debug_layer_call_create(const Call *call, size_t flags_index, bool *is_added);

/* Starts to read a new device's messages, or records that it has no layer. */
void debug_layer_meet_device(Device *device, void *self, bool is_added);

/* The program has been given this by a function that returns debug interfaces or device factories.
 * It may be NULL. */
void debug_layer_meet_interface(void *given);

/* Whether QueryInterface must refuse that interface of the device, which may be NULL. */
bool debug_layer_hides(const Device *device, const GUID *iid);

#endif
