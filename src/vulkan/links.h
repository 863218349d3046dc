/* The loader's chain of layers, as it comes with the creation of an instance or a device. */
#ifndef GPUNAMES_VULKAN_LINKS_H
#define GPUNAMES_VULKAN_LINKS_H

#include <stdbool.h>
#include <vulkan/vk_layer.h>

/* These give the way to the next layer and move the chain on for it; NULL if there is no chain.
 * They take a second gpunames out of it, which would record everything again. */
const VkLayerInstanceLink *links_take_for_instance(const VkInstanceCreateInfo *create_info);
const VkLayerDeviceLink *links_take_for_device(const VkDeviceCreateInfo *create_info);

bool links_have_validation(const VkLayerInstanceLink *link);
/* NULL if the loader has none. */
PFN_vkSetDeviceLoaderData links_loader_data_setter(const VkDeviceCreateInfo *create_info);

#endif
