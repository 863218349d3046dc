/* Keeps track of the calls, objects and extensions that the layer adds to the program's. A message
 * from below about one of them is kept from the program's callbacks, and does not count as the
 * program's error. The module owns the list of those objects and extensions. Any thread may call
 * these. */
#ifndef GPUNAMES_VULKAN_DEBUG_UTILS_OWN_CALLS_H
#define GPUNAMES_VULKAN_DEBUG_UTILS_OWN_CALLS_H

#include "vulkan/owner.h"

/* Put these two around Vulkan calls that the program did not make. They may nest. Pass the result
 * of the first to the second. */
static inline TrackerThread *own_calls_begin(void) {
    TrackerThread *thread = tracker_thread();
    if (thread)
        thread->own_call_depth++;
    return thread;
}

static inline void own_calls_end(TrackerThread *thread) {
    if (thread)
        thread->own_call_depth--;
}

/* Notes an object that the layer has created. Such objects also take part in the program's calls,
 * as when the layer's fence is in the program's submission. */
void own_object_add(const Device *device, uint16_t type, uint64_t handle);
/* Notes an extension that the layer enables, while the device is being created. `name` must last
 * for ever. */
void own_extension_add(const Device *device, const char *name);
/* Forgets the device's objects and extensions. */
void own_calls_forget_device(const Device *device);
/* For the child of a fork: forgets all objects and extensions. */
void own_calls_forget(void);

/* Whether a message that the calling thread is given from below is about something that the layer
 * added. */
bool own_calls_caused(VkDebugUtilsMessageSeverityFlagBitsEXT severity,
                      const VkDebugUtilsMessengerCallbackDataEXT *data);
/* Records such a message with the severity "info", so that --fail-on does not count it. */
void own_calls_record(VkDebugUtilsMessageSeverityFlagBitsEXT severity,
                      VkDebugUtilsMessageTypeFlagsEXT types,
                      const VkDebugUtilsMessengerCallbackDataEXT *data);

#endif
