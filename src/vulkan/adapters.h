/* Facts about physical devices: which GPU each is, which driver it has, and which handle the layer
 * knows it by. The instance owns the list of its physical devices. Any thread may call these. */
#ifndef GPUNAMES_VULKAN_ADAPTERS_H
#define GPUNAMES_VULKAN_ADAPTERS_H

#include "vulkan/owner.h"

/* Notes a physical device that the instance has listed. */
void adapters_add(Instance *instance, VkPhysicalDevice handle);

/* Returns how many GPUs of the same model the instance listed before this one, which tells
 * identical GPUs apart. Unlike the handle, that number is the same in every instance. Unlike
 * deviceUUID, every instance has it and no two GPUs of a model share it. */
uint32_t adapters_twin_number(Instance *instance, VkPhysicalDevice handle);

/* Records the name and version of its driver with a device of it, which may be NULL. */
void adapters_note_driver(const Instance *instance, VkPhysicalDevice handle, TrackedObject *device);

/* Whether its driver is one of Mesa's, whoever made the GPU, and older than the version. */
bool adapters_has_mesa_before(const Instance *instance, VkPhysicalDevice handle, uint32_t version);

/* The loader gives the program a wrapper for each physical device, and layers see the handle inside
 * it. The loader does not unwrap a handle that is passed as a 64-bit number. Returns the inner
 * handle, or 0 if `handle` is no such wrapper. */
uint64_t adapters_unwrap_physical_device(uint64_t handle);

#endif
