/* The extensions and features that following the GPU needs, added to the program's own. */
#ifndef GPUNAMES_VULKAN_GPU_FEATURES_H
#define GPUNAMES_VULKAN_GPU_FEATURES_H

#include "vulkan/extensions.h"

typedef struct GpuFeatures {
    bool has_buffer_markers, has_host_reset, has_coherent_memory, has_queues;
    const char *calibration_command; /* or NULL */
    bool is_group;                   /* of several physical devices */
    uint32_t queue_counts[MAX_QUEUE_FAMILIES];
    /* Put into the chain, so they must last until the device is created. */
    VkPhysicalDeviceHostQueryResetFeatures host_reset;
    VkPhysicalDeviceFaultFeaturesEXT fault;
    VkPhysicalDeviceCoherentMemoryFeaturesAMD coherent_memory;
} GpuFeatures;

void features_enable_for_instance(const Instance *instance, Extensions *extensions);

/* Changes `info`'s chain and the extensions, and sets the device's widest_offer, reports_faults
 * and has_buffer_addresses. */
void features_enable(GpuFeatures *features, Device *device, VkDeviceCreateInfo *info,
                     Extensions *extensions, ChainCopy *chain);

#endif
