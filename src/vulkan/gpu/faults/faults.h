/* What a driver tells of a lost device, through VK_EXT_device_fault or VK_KHR_device_fault. Any
 * thread may call these. */
#ifndef GPUNAMES_VULKAN_GPU_FAULTS_FAULTS_H
#define GPUNAMES_VULKAN_GPU_FAULTS_FAULTS_H

#include "vulkan/owner.h"

/* Appends the blocks of the incident's record. Call it between own_calls_begin() and _end(). */
void faults_describe(const Device *device, Text *blocks);
/* The program has been given these VkDeviceFaultInfoKHR. */
void faults_observe(const Device *device, VkDevice handle, uint64_t timeout, const uint32_t *count,
                    const void *reports);

#endif
