/* Names and tags, which Direct3D keeps as private data. */
#ifndef GPUNAMES_D3D_PRIVATE_DATA_H
#define GPUNAMES_D3D_PRIVATE_DATA_H

#include "d3d/types.h"

/* Hooks the ways to name an object through this interface, and to reach its device. */
void private_data_hook(const void *self, Family family);
/* The same for an interface of unknown family. A texture is also a DXGI surface, and in Wine an
 * object of the other Direct3D version. */
void private_data_hook_other(void *self);

/* With a reference added, or NULL. */
IUnknown *private_data_get_interface(void *self, Family family, const GUID *guid);
void private_data_set_interface(void *self, Family family, const GUID *guid, IUnknown *value);

#endif
