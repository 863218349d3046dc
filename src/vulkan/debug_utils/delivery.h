/* How a message reaches the capture and the program. No lock is held during a callback. */
#ifndef GPUNAMES_VULKAN_DEBUG_UTILS_DELIVERY_H
#define GPUNAMES_VULKAN_DEBUG_UTILS_DELIVERY_H

#include "vulkan/debug_utils/envelope.h"
#include "vulkan/owner.h"

/* The object that a message is about. A name that is NULL is looked up. */
typedef struct Subject {
    VkObjectType type;
    uint64_t handle;
    const char *name;
} Subject;

#define NO_SUBJECT ((Subject){VK_OBJECT_TYPE_UNKNOWN})

/* A message that the layer itself sends. */
typedef struct OwnMessage {
    Severity severity;
    VkDebugUtilsMessageTypeFlagsEXT types;
    const char *id;
    Subject subject;
    const char *text;
    bool is_never_printed; /* Otherwise it goes to standard error if no messenger takes it. */
} OwnMessage;

void delivery_send_own(Instance *instance, const OwnMessage *message);

/* Records the message and calls each messenger that takes it; returns whether there was one. */
bool delivery_send(Instance *instance, CaptureSender sender, Envelope envelope);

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
