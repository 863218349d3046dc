/* Connects a Vulkan device to src/progress, which follows submitted work for any graphics API. This
 * module fills in the table of progress/backend.h, and creates and frees the device's GpuDevice.
 *
 * The first three functions are for the thread that creates or destroys the device. Any thread may
 * call the last two. */
#ifndef GPUNAMES_VULKAN_GPU_BACKEND_H
#define GPUNAMES_VULKAN_GPU_BACKEND_H

#include "vulkan/gpu/features.h"

/* Sets device->gpu and starts the watchdog, if the settings ask for the GPU to be followed. */
void gpu_start(Device *device, const GpuFeatures *features,
               PFN_vkSetDeviceLoaderData set_loader_data);
/* Ends the watchdog and collects what is left. With `destroys`, it also destroys the layer's Vulkan
 * objects, so the device must still exist. */
void gpu_stop(Device *device, bool destroys);
/* Call it after the device's command buffers have been released, since they hold its queries. */
void gpu_free(Device *device);

/* Call it after the program has waited for the GPU. It may exit before the watchdog's next poll. */
void gpu_collect_now(Device *device);
/* `command` has returned VK_ERROR_DEVICE_LOST. A loss is reported once, followed device or not. */
void device_lost(Device *device, const char *command);

#endif
