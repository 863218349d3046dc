/* Listens to VK_EXT_device_address_binding_report, by which a driver says which addresses each
 * object holds. The instance owns the messenger and the table. Any thread may search the table; the
 * other functions are for the thread that creates a device or destroys the instance. */
#ifndef GPUNAMES_VULKAN_GPU_FAULTS_BINDINGS_H
#define GPUNAMES_VULKAN_GPU_FAULTS_BINDINGS_H

#include "vulkan/owner.h"

/* Call it before the device is created. Returns whether the layer listens. */
bool bindings_start_listening(Instance *instance);
void bindings_stop_listening(Instance *instance);
void bindings_free(Instance *instance);

/* Appends the blocks that say what holds the fault's address, or held it last. */
void bindings_describe_fault(const Device *device, const CaptureFaultAddress *fault, Text *blocks);

#endif
