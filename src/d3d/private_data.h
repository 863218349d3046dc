/* Private data: the values that a Direct3D object keeps under GUIDs. Two GUIDs hold the object's
 * name, and data under any other is recorded as a tag. The data is copied, so the caller keeps it.
 * Any thread may call these functions. */
#ifndef GPUNAMES_D3D_PRIVATE_DATA_H
#define GPUNAMES_D3D_PRIVATE_DATA_H

#include "d3d/types.h"
#include "track/objects.h"

/* Records what the program passed to SetPrivateData. A size of 0 removes the name or tag. */
void private_data_record(TrackedObject *object, const GUID *guid, const void *data, size_t size);
/* Records a name that ends at a NUL or after `count` characters. NULL removes the name. */
void private_data_record_wide_name(const TrackedObject *object, const wchar_t *wide, size_t count);

/* Calls GetPrivateData for an interface. Returns it with a reference added, or NULL. */
IUnknown *private_data_get_interface(void *self, Family family, const GUID *guid);
/* Calls SetPrivateDataInterface. The object holds a reference to `value` until it is destroyed. */
void private_data_set_interface(void *self, Family family, const GUID *guid, IUnknown *value);

#endif
