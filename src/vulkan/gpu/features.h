/* The extensions and features that following the GPU needs, added to the program's own. */
#ifndef GPUNAMES_VULKAN_GPU_FEATURES_H
#define GPUNAMES_VULKAN_GPU_FEATURES_H

#include "vulkan/extensions.h"

typedef struct GpuFeatures {
    bool has_buffer_markers, has_calibration, has_host_reset;
    bool is_group; /* of several physical devices */
    uint32_t queue_counts[MAX_QUEUE_FAMILIES];
    /* Put into the chain, so they must last until the device is created. */
    VkPhysicalDeviceHostQueryResetFeatures host_reset;
    VkPhysicalDeviceFaultFeaturesEXT fault;
} GpuFeatures;

void features_enable_for_instance(const Instance *instance, Extensions *extensions);

/* Changes `info`'s chain and the extensions, and sets the device's widest_offer and reports_faults.
 */
void features_enable(GpuFeatures *features, Device *device, VkDeviceCreateInfo *info,
                     Extensions *extensions, ChainCopy *chain);

#endif
