#ifndef GPUNAMES_D3D_RESOURCES_H
#define GPUNAMES_D3D_RESOURCES_H

#include "d3d/types.h"
#include "track/objects.h"

/* Asks a resource, heap or swap chain for its size, format, usage and shape; others have none. */
void resources_describe(void *self, Type type, ObjectInfo *info, CaptureShape *shape);

#endif
