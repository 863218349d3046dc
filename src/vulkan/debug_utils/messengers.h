/* The commands that create and destroy messengers and debug report callbacks or submit a message,
 * and the listener: the layer's own messenger, through which messages reach the capture. The
 * instance owns the listener. messengers_start_listening() is thread-safe; the other two functions
 * are for the thread that creates or destroys the instance. */
#ifndef GPUNAMES_VULKAN_DEBUG_UTILS_MESSENGERS_H
#define GPUNAMES_VULKAN_DEBUG_UTILS_MESSENGERS_H

#include "vulkan/debug_utils/messenger_list.h"

/* Takes note of the messengers in the pNext chain of an instance's create info, and changes the
 * chain at `*head` so that their messages pass through the layer. `listener` is filled in and put
 * at the chain's front. */
void messengers_chain(Instance *instance, ChainCopy *copy, const void **head,
                      VkDebugUtilsMessengerCreateInfoEXT *listener);

/* Creates the listener, unless that has been tried. Older loaders drop a messenger that is made
 * inside vkCreateInstance, so this is called later. */
void messengers_start_listening(Instance *instance);
void messengers_stop_listening(Instance *instance);

#endif
