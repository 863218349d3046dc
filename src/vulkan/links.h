/* The loader's list of layers, which comes in the pNext chain of vkCreateInstance and
 * vkCreateDevice. Each link leads to one layer below. The loader owns the links, and they are valid
 * only on the creating thread, until its call returns. */
#ifndef GPUNAMES_VULKAN_LINKS_H
#define GPUNAMES_VULKAN_LINKS_H

#include <stdbool.h>
#include <vulkan/vk_layer.h>

/* These return the link to the next layer, or NULL if there is no list, and advance the list for
 * that layer. If gpunames is in the list a second time they take it out, since it would record
 * everything again. */
const VkLayerInstanceLink *links_take_for_instance(const VkInstanceCreateInfo *create_info);
const VkLayerDeviceLink *links_take_for_device(const VkDeviceCreateInfo *create_info);

bool links_have_validation(const VkLayerInstanceLink *link);
/* Returns the loader's function that prepares a dispatchable object which a layer has made, or
 * NULL. */
PFN_vkSetDeviceLoaderData links_loader_data_setter(const VkDeviceCreateInfo *create_info);

#endif
