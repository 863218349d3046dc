/* Reads an instance's settings, including those that the program gives through
 * VK_EXT_layer_settings. They are copied into the caller's Settings. Any thread may call it. */
#ifndef GPUNAMES_VULKAN_LAYER_SETTINGS_H
#define GPUNAMES_VULKAN_LAYER_SETTINGS_H

#include "vulkan/owner.h"

#define LAYER_NAME "VK_LAYER_GPUNAMES_tracker"

void layer_settings_load(Settings *settings, const VkInstanceCreateInfo *create_info);

#endif
