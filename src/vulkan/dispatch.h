/* Filling dispatch tables from the next layer. */
#ifndef GPUNAMES_VULKAN_DISPATCH_H
#define GPUNAMES_VULKAN_DISPATCH_H

#include "vulkan/owner.h"

/* They read `handle` and `next_proc`, and fill `next`. */
void dispatch_load_instance(Instance *instance);
void dispatch_load_device(Device *device);

/* The layer's vkGetInstanceProcAddr. */
VKAPI_ATTR PFN_vkVoidFunction VKAPI_CALL dispatch_instance_proc(VkInstance handle,
                                                                const char *name);

#endif
