/* Adds the extensions and features that following the GPU needs to those that the program enables.
 * The thread that creates the instance or device calls these, and owns the GpuFeatures. */
#ifndef GPUNAMES_VULKAN_GPU_FEATURES_H
#define GPUNAMES_VULKAN_GPU_FEATURES_H

#include "vulkan/extensions.h"
#include "vulkan/newer.h"

typedef struct GpuFeatures {
    bool has_buffer_markers, has_host_reset, has_coherent_memory, has_checkpoints, has_queues;
    const char *calibration_command; /* the name of vkGetCalibratedTimestamps*, or NULL */
    bool is_group;                   /* The device has several physical devices. */
    uint32_t queue_counts[MAX_QUEUE_FAMILIES];
    /* These are linked into the pNext chain, so they must last until vkCreateDevice returns. */
    VkPhysicalDeviceHostQueryResetFeatures host_reset;
    VkPhysicalDeviceFaultFeaturesEXT fault;
    FaultReportFeatures fault_reports;
    VkPhysicalDeviceAddressBindingReportFeaturesEXT bindings;
    VkPhysicalDeviceCoherentMemoryFeaturesAMD coherent_memory;
} GpuFeatures;

void features_enable_for_instance(const Instance *instance, Extensions *extensions);

/* Changes the pNext chain of `info` and the list of extensions, and sets the device's widest_offer,
 * and what it says of faults and addresses. */
void features_enable(GpuFeatures *features, Device *device, VkDeviceCreateInfo *info,
                     Extensions *extensions, ChainCopy *chain);

#endif
