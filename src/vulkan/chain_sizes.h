/* The sizes of the structures that may be chained to the creation of an instance or device, or to a
 * submission, whatever headers the layer was built with. Any thread may ask. */
#ifndef GPUNAMES_VULKAN_CHAIN_SIZES_H
#define GPUNAMES_VULKAN_CHAIN_SIZES_H

#include "vulkan/registry.h"

/* Returns 0 for a structure that is not known. The size may leave out padding at the end. */
size_t chain_struct_size(VkStructureType type);

#endif
