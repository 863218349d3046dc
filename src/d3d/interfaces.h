/* The hooks that every COM interface of a tracked object gets: the methods of IUnknown, and those
 * that set private data or a name, or return the device. Some of these methods give the program
 * another interface, which is then hooked in the same way. Nothing here adds a reference to an
 * object. Any thread may call these functions. */
#ifndef GPUNAMES_D3D_INTERFACES_H
#define GPUNAMES_D3D_INTERFACES_H

#include "d3d/tracked.h"

/* Hooks all of those methods in the interface `self`. */
void interfaces_hook(const void *self, Family family);
/* Hooks only QueryInterface, AddRef and Release. */
void interfaces_hook_iunknown(const void *self);

/* Hooks the interface, and then tracks its object as tracked_add() does. */
Tracked *interfaces_track(void *self, Type type, Device *device, ObjectInfo info, bool *is_new);

/* The program has been given a reference through the interface `self`. These count the reference
 * and hook the interface. `tracked` may be NULL. */
void interfaces_note_given(Tracked *tracked, void *self);
void interfaces_note_device_given(Device *device, void *self);

#endif
