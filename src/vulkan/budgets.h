/* Records how much of each heap the driver says that the process may use. The device owns the
 * state. Any thread may refresh it. */
#ifndef GPUNAMES_VULKAN_BUDGETS_H
#define GPUNAMES_VULKAN_BUDGETS_H

#include "vulkan/owner.h"

/* Call it once the device's heaps are defined. */
void budgets_start(Device *device, uint32_t device_version);
/* Does nothing where the driver has no VK_EXT_memory_budget. */
void budgets_refresh(const Device *device);

#endif
