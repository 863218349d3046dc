/* Hooks draws, dispatches, copies and barriers, but only on a device that has the debug layer. A
 * message then gets the labels of the command that caused it. Any thread may call this. */
#ifndef GPUNAMES_D3D_MESSAGES_COMMANDS_H
#define GPUNAMES_D3D_MESSAGES_COMMANDS_H

#include "d3d/devices.h"

/* `self` is the interface of a new object's own type. A method keeps the hook that it has, so call
 * this after all else that hooks the object. */
void commands_hook(const void *self, Type type, const Device *device);

#endif
