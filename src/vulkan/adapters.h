/* Which GPU a physical device is, and which driver it has. Thread-safe. */
#ifndef GPUNAMES_VULKAN_ADAPTERS_H
#define GPUNAMES_VULKAN_ADAPTERS_H

#include "vulkan/owner.h"

/* Notes a physical device that the instance has listed. */
void adapters_add(Instance *instance, VkPhysicalDevice handle);

/* How many GPUs of its model the instance listed before it. Unlike the handle, that is the same in
 * every instance; unlike deviceUUID, every instance has it and no two GPUs share it. */
uint32_t adapters_twin_number(Instance *instance, VkPhysicalDevice handle);

/* Whether its driver is one of Mesa's, whoever made the GPU, and older than the version. */
bool adapters_has_mesa_before(const Instance *instance, VkPhysicalDevice handle, uint32_t version);

/* The program holds the loader's wrapper of a physical device, and we know the one inside. The
 * loader unwraps it only in some calls. Returns 0 for a handle that is no such wrapper. */
uint64_t adapters_unwrap_physical_device(uint64_t handle);

#endif
