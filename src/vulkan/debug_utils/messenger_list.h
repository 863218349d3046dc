/* The list of an instance's messengers and debug report callbacks. The layer keeps a list of its
 * own, because the loader cannot be asked to deliver a message while it holds its lock. The
 * instance owns each messenger that is on its list. Any thread may call these functions. */
#ifndef GPUNAMES_VULKAN_DEBUG_UTILS_MESSENGER_LIST_H
#define GPUNAMES_VULKAN_DEBUG_UTILS_MESSENGER_LIST_H

#include "vulkan/owner.h"

typedef struct Messenger {
    struct Messenger *next;
    Instance *instance;
    uint64_t handle; /* This is 0 for a messenger in the instance's pNext chain. */
    VkDebugUtilsMessageSeverityFlagsEXT severities;
    VkDebugUtilsMessageTypeFlagsEXT types;
    PFN_vkDebugUtilsMessengerCallbackEXT callback;
    /* For VK_EXT_debug_report, these two are set instead of the three above. */
    VkDebugReportFlagsEXT report_flags;
    PFN_vkDebugReportCallbackEXT report_callback;
    void *user_data;
    VkAllocationCallbacks allocator; /* What this was allocated with, or zeros. */
    bool was_given_allocator;
} Messenger;

/* Returns a messenger with no callback yet, or NULL. `given` is the program's allocator or NULL. */
Messenger *messenger_allocate(Instance *instance, const VkAllocationCallbacks *given);
/* Frees a messenger that is on no list. NULL is accepted. */
void messenger_free(Messenger *messenger);

/* Appends the messenger to the list of its instance. */
void messengers_add(Messenger *messenger);
/* Takes a messenger, or with `is_report` a debug report callback, off the list. The caller then
 * owns it. Returns NULL if the list has none with the handle. */
Messenger *messengers_remove(Instance *instance, uint64_t handle, bool is_report);

/* Copies the messenger at a position in the list, so that it can be called with no lock held.
 * Returns false past the end of the list. */
bool messengers_get(Instance *instance, size_t position, Messenger *copy);

/* Only for the thread that destroys the instance. */
void messengers_free_all(Instance *instance);

#endif
