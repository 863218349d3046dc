/* The hooks that wait for fences and semaphores, and what they need to know of other commands. Any
 * thread may call this. */
#ifndef GPUNAMES_VULKAN_FRAMES_HOST_WAITS_H
#define GPUNAMES_VULKAN_FRAMES_HOST_WAITS_H

#include "vulkan/owner.h"

/* For --hang-timeout: a command with no followed submission will signal the fence or semaphore,
 * whose handle may be null. Call it before that command goes down. */
void host_waits_expect_signal(const Device *device, uint16_t type, uint64_t handle, uint64_t value);

#endif
