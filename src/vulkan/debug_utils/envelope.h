/* A debug message as a messenger's callback is given it, and short names for its flags. An envelope
 * borrows its data from the sender, so it is valid only until the sender's call returns. */
#ifndef GPUNAMES_VULKAN_DEBUG_UTILS_ENVELOPE_H
#define GPUNAMES_VULKAN_DEBUG_UTILS_ENVELOPE_H

#include "vulkan/registry.h"

#define SEVERITY_VERBOSE VK_DEBUG_UTILS_MESSAGE_SEVERITY_VERBOSE_BIT_EXT
#define SEVERITY_INFO VK_DEBUG_UTILS_MESSAGE_SEVERITY_INFO_BIT_EXT
#define SEVERITY_WARNING VK_DEBUG_UTILS_MESSAGE_SEVERITY_WARNING_BIT_EXT
#define SEVERITY_ERROR VK_DEBUG_UTILS_MESSAGE_SEVERITY_ERROR_BIT_EXT
#define MESSAGE_GENERAL VK_DEBUG_UTILS_MESSAGE_TYPE_GENERAL_BIT_EXT
#define MESSAGE_VALIDATION VK_DEBUG_UTILS_MESSAGE_TYPE_VALIDATION_BIT_EXT
#define MESSAGE_PERFORMANCE VK_DEBUG_UTILS_MESSAGE_TYPE_PERFORMANCE_BIT_EXT
#define MESSAGE_ADDRESS_BINDING VK_DEBUG_UTILS_MESSAGE_TYPE_DEVICE_ADDRESS_BINDING_BIT_EXT

typedef VkDebugUtilsMessageSeverityFlagBitsEXT Severity;

typedef struct Envelope {
    Severity severity;
    VkDebugUtilsMessageTypeFlagsEXT types;
    const VkDebugUtilsMessengerCallbackDataEXT *data;
} Envelope;

#endif
