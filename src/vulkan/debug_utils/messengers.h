/* The commands that create and destroy messengers and debug report callbacks or submit a message,
 * and the listener: the layer's own messenger, through which messages reach the capture. The
 * instance owns the listener. messengers_start_listening() is thread-safe; the other two functions
 * are for the thread that creates or destroys the instance. */
#ifndef GPUNAMES_VULKAN_DEBUG_UTILS_MESSENGERS_H
#define GPUNAMES_VULKAN_DEBUG_UTILS_MESSENGERS_H

#include "vulkan/debug_utils/messenger_list.h"

/* Notes the chained messengers, and changes the chain at `*head` so that their messages pass
 * through us. `listener` is filled in and put at its front. */
void messengers_chain(Instance *instance, ChainCopy *copy, const void **head,
                      VkDebugUtilsMessengerCreateInfoEXT *listener);

/* Older loaders drop a messenger that is made inside vkCreateInstance, so this comes later. */
void messengers_start_listening(Instance *instance);
void messengers_stop_listening(Instance *instance);

#endif
