/* An instance's messengers and debug-report callbacks. We keep our own list, because the loader
 * cannot be asked to deliver while it holds its lock. */
#ifndef GPUNAMES_VULKAN_DEBUG_UTILS_MESSENGERS_H
#define GPUNAMES_VULKAN_DEBUG_UTILS_MESSENGERS_H

#include "vulkan/owner.h"

typedef struct Messenger {
    struct Messenger *next;
    Instance *instance;
    uint64_t handle; /* 0 for one that is chained to the instance's create info */
    VkDebugUtilsMessageSeverityFlagsEXT severities;
    VkDebugUtilsMessageTypeFlagsEXT types;
    PFN_vkDebugUtilsMessengerCallbackEXT callback;
    /* Set instead for VK_EXT_debug_report. */
    VkDebugReportFlagsEXT report_flags;
    PFN_vkDebugReportCallbackEXT report_callback;
    void *user_data;
    VkAllocationCallbacks allocator; /* that this was allocated with, or zero */
    bool was_given_allocator;
} Messenger;

/* Notes the chained messengers, and changes the chain at `*head` so that their messages pass
 * through us. `listener` is filled in and put at its front. */
void messengers_chain(Instance *instance, ChainCopy *copy, const void **head,
                      VkDebugUtilsMessengerCreateInfoEXT *listener);

/* Older loaders drop a messenger that is made inside vkCreateInstance, so this comes later. */
void messengers_start_listening(Instance *instance);
void messengers_stop_listening(Instance *instance);
void messengers_free_all(Instance *instance);

/* Copies the messenger at the position, if there is one, so that it is called with no lock held. */
bool messengers_get(Instance *instance, size_t position, Messenger *copy);

#endif
