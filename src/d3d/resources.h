/* Reads the descriptions of Direct3D's resources. It keeps nothing, and any thread may call it. */
#ifndef GPUNAMES_D3D_RESOURCES_H
#define GPUNAMES_D3D_RESOURCES_H

#include "d3d/memory/heaps.h"
#include "d3d/types.h"
#include "track/objects.h"

/* Asks a resource, heap or swap chain for its size, format, usage and shape. For any other object
 * it changes nothing. Returns what its memory is for, as far as its description says. */
HeapUse resources_describe(void *self, Type type, ObjectInfo *info, CaptureShape *shape);

/* The same from the description that the program passes to create one. */
HeapUse resources_read_description(const void *description, Type type, ObjectInfo *info,
                                   CaptureShape *shape);

/* `heap` may be NULL. */
HeapUse resources_heap_use(const D3D12_HEAP_PROPERTIES *heap);

/* The bytes that the device needs for one of its resources, or 0 if it does not say. */
uint64_t resources_device_size(ID3D12Device *device, ID3D12Resource *resource);

#endif
