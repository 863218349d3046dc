/* How a message reaches the capture and the program. No lock is held during a callback. */
#ifndef GPUNAMES_VULKAN_DEBUG_UTILS_DELIVERY_H
#define GPUNAMES_VULKAN_DEBUG_UTILS_DELIVERY_H

#include "vulkan/owner.h"

#define SEVERITY_VERBOSE VK_DEBUG_UTILS_MESSAGE_SEVERITY_VERBOSE_BIT_EXT
#define SEVERITY_INFO VK_DEBUG_UTILS_MESSAGE_SEVERITY_INFO_BIT_EXT
#define SEVERITY_WARNING VK_DEBUG_UTILS_MESSAGE_SEVERITY_WARNING_BIT_EXT
#define SEVERITY_ERROR VK_DEBUG_UTILS_MESSAGE_SEVERITY_ERROR_BIT_EXT
#define MESSAGE_GENERAL VK_DEBUG_UTILS_MESSAGE_TYPE_GENERAL_BIT_EXT
#define MESSAGE_VALIDATION VK_DEBUG_UTILS_MESSAGE_TYPE_VALIDATION_BIT_EXT
#define MESSAGE_PERFORMANCE VK_DEBUG_UTILS_MESSAGE_TYPE_PERFORMANCE_BIT_EXT

typedef VkDebugUtilsMessageSeverityFlagBitsEXT Severity;

typedef struct Envelope {
    Severity severity;
    VkDebugUtilsMessageTypeFlagsEXT types;
    const VkDebugUtilsMessengerCallbackDataEXT *data;
} Envelope;

/* Records the message and calls each messenger that takes it; returns whether there was one. */
bool delivery_send(Instance *instance, CaptureSender sender, Envelope envelope);

/* Prints a message that no messenger took, but only the first few of each id. */
void delivery_print(Envelope envelope);

/* Callbacks for senders below: for one of the program's messengers, and for our own listener. */
VKAPI_ATTR VkBool32 VKAPI_CALL delivery_relay(Severity severity,
                                              VkDebugUtilsMessageTypeFlagsEXT types,
                                              const VkDebugUtilsMessengerCallbackDataEXT *data,
                                              void *messenger);
VKAPI_ATTR VkBool32 VKAPI_CALL delivery_listen(Severity severity,
                                               VkDebugUtilsMessageTypeFlagsEXT types,
                                               const VkDebugUtilsMessengerCallbackDataEXT *data,
                                               void *instance);
/* The same for one of its debug report callbacks. */
VKAPI_ATTR VkBool32 VKAPI_CALL delivery_relay_report(VkDebugReportFlagsEXT flags,
                                                     VkDebugReportObjectTypeEXT type,
                                                     uint64_t handle, size_t location, int32_t code,
                                                     const char *prefix, const char *text,
                                                     void *user_data);

/* How many threads are in a callback of the program's. */
extern uint32_t delivery_callbacks_running;
void delivery_note_call_slowly(const char *command);

/* A callback must not call Vulkan. That is reported once the callback has returned. */
static inline void delivery_note_call(const char *command) {
    if (atomic_get32(&delivery_callbacks_running))
        delivery_note_call_slowly(command);
}

#endif
