/* Delivers debug messages to the capture and to the program's callbacks. A message comes from the
 * program, from the layer, or from below: the loader, a lower layer or the driver. Its data stays
 * the sender's. Any thread may call these, and no lock is held during a callback. */
#ifndef GPUNAMES_VULKAN_DEBUG_UTILS_DELIVERY_H
#define GPUNAMES_VULKAN_DEBUG_UTILS_DELIVERY_H

#include "vulkan/debug_utils/envelope.h"
#include "vulkan/owner.h"

/* The object that a message is about. If `name` is NULL, the recorded name is used. */
typedef struct Subject {
    VkObjectType type;
    uint64_t handle;
    const char *name;
} Subject;

#define NO_SUBJECT ((Subject){.type = VK_OBJECT_TYPE_UNKNOWN})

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

/* Records the message, and calls each messenger whose filter accepts it. Returns whether there was
 * such a messenger. */
bool delivery_send(Instance *instance, CaptureSender sender, Envelope envelope);

/* The callbacks that senders below are given. delivery_relay() stands in for the callback of one of
 * the program's messengers, and adds names and labels. delivery_listen() belongs to the layer's own
 * messenger, and records the message. */
VKAPI_ATTR VkBool32 VKAPI_CALL delivery_relay(Severity severity,
                                              VkDebugUtilsMessageTypeFlagsEXT types,
                                              const VkDebugUtilsMessengerCallbackDataEXT *data,
                                              void *messenger);
VKAPI_ATTR VkBool32 VKAPI_CALL delivery_listen(Severity severity,
                                               VkDebugUtilsMessageTypeFlagsEXT types,
                                               const VkDebugUtilsMessengerCallbackDataEXT *data,
                                               void *instance);
/* This stands in for one of the program's debug report callbacks. */
VKAPI_ATTR VkBool32 VKAPI_CALL delivery_relay_report(VkDebugReportFlagsEXT flags,
                                                     VkDebugReportObjectTypeEXT type,
                                                     uint64_t handle, size_t location, int32_t code,
                                                     const char *prefix, const char *text,
                                                     void *user_data);

/* How many threads are in a callback of the program's. */
extern uint32_t delivery_callbacks_running;
void delivery_note_call_slowly(const char *command);

static inline bool delivery_is_in_any_callback(void) {
    return atomic_get32(&delivery_callbacks_running) != 0;
}

/* Notes that the program has called a Vulkan command. A messenger's callback must not do that, and
 * if it has, the error is reported once the callback has returned. */
static inline void delivery_note_call(const char *command) {
    if (delivery_is_in_any_callback())
        delivery_note_call_slowly(command);
}

#endif
