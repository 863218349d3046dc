/* Checks, records and passes down the label commands of command buffers, for VK_EXT_debug_utils and
 * VK_EXT_debug_marker. The label's text is copied. Only the thread that is recording the command
 * buffer may call these. */
#ifndef GPUNAMES_VULKAN_DEBUG_UTILS_LABELS_H
#define GPUNAMES_VULKAN_DEBUG_UTILS_LABELS_H

#include "vulkan/command_buffers.h"

/* `command` is the name of the Vulkan command, from which VUIDs are made. `secondary_rule` is the
 * end of the VUID for ending a region that is not open in a secondary command buffer. */
void labels_add_checked(VkCommandBuffer handle, CaptureBlockKind kind,
                        const VkDebugUtilsLabelEXT *info, const char *command);
void labels_end_checked(VkCommandBuffer handle, const char *command, const char *secondary_rule);

/* Deals with the regions that are still open when recording ends. */
void labels_finish(CommandBuffer *commands);

#endif
