/* The calls, objects and extensions that the layer adds to the program's. What is said of them from
 * below is not the program's to hear or to answer for. Any thread may call these. */
#ifndef GPUNAMES_VULKAN_DEBUG_UTILS_OWN_CALLS_H
#define GPUNAMES_VULKAN_DEBUG_UTILS_OWN_CALLS_H

#include "vulkan/owner.h"

/* Around calls that the program did not make. They nest. Give the second what the first returns. */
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

/* Our objects also take part in the program's calls, as when our fence is in its submission. */
void own_object_add(const Device *device, uint16_t type, uint64_t handle);
/* For the time that the device is being created. `name` must last for ever. */
void own_extension_add(const Device *device, const char *name);
/* Forgets the device's objects and extensions. */
void own_calls_forget_device(const Device *device);
/* In the child of a fork. */
void own_calls_forget(void);

/* Whether a message that the calling thread is given from below is about us. */
bool own_calls_caused(VkDebugUtilsMessageSeverityFlagBitsEXT severity,
                      const VkDebugUtilsMessengerCallbackDataEXT *data);
/* Keeps such a message in the capture as information, which fails no gate. */
void own_calls_record(VkDebugUtilsMessageSeverityFlagBitsEXT severity,
                      VkDebugUtilsMessageTypeFlagsEXT types,
                      const VkDebugUtilsMessengerCallbackDataEXT *data);

#endif
