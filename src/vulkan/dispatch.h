/* Fills the tables through which the layer calls the next layer or the driver. The Instance or
 * Device owns its table, and the thread that creates it fills the table. */
#ifndef GPUNAMES_VULKAN_DISPATCH_H
#define GPUNAMES_VULKAN_DISPATCH_H

#include "vulkan/owner.h"

/* These ask `next_proc` for each command of `handle`, and store the pointers in `next`. */
void dispatch_load_instance(Instance *instance);
void dispatch_load_device(Device *device);

/* The layer's vkGetInstanceProcAddr. Any thread may call it. */
VKAPI_ATTR PFN_vkVoidFunction VKAPI_CALL dispatch_instance_proc(VkInstance handle,
                                                                const char *name);

#endif
