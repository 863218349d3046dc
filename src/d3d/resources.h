/* Reads the descriptions of Direct3D's resources. It keeps nothing, and any thread may call it. */
#ifndef GPUNAMES_D3D_RESOURCES_H
#define GPUNAMES_D3D_RESOURCES_H

#include "d3d/types.h"
#include "track/objects.h"

/* Asks a resource, heap or swap chain for its size, format, usage and shape. For any other object
 * it changes nothing. */
void resources_describe(void *self, Type type, ObjectInfo *info, CaptureShape *shape);

#endif
