/* Command-buffer labels with every check, for both extensions that have them. */
#ifndef GPUNAMES_VULKAN_DEBUG_UTILS_LABELS_H
#define GPUNAMES_VULKAN_DEBUG_UTILS_LABELS_H

#include "vulkan/command_buffers.h"

/* The command's name, for the VUIDs; and that of ending a secondary's region that is not open. */
void labels_add_checked(VkCommandBuffer handle, CaptureBlockKind kind,
                        const VkDebugUtilsLabelEXT *info, const char *command);
void labels_end_checked(VkCommandBuffer handle, const char *command, const char *secondary_rule);

/* Deals with the regions that are still open when recording ends. */
void labels_finish(CommandBuffer *commands);

#endif
