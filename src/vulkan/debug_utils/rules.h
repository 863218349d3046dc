/* The valid usage of VK_EXT_debug_utils' structures and messenger commands. Each check reports
 * what is broken, and returns whether the call can go on. docs/rules.md lists them all. */
#ifndef GPUNAMES_VULKAN_DEBUG_UTILS_RULES_H
#define GPUNAMES_VULKAN_DEBUG_UTILS_RULES_H

#include "vulkan/debug_utils/messenger_list.h"
#include "vulkan/debug_utils/reports.h"

/* Reports VUID-<owner>-<rule>, where `owner` is a command or a structure. */
void rules_report(Instance *instance, const char *owner, const char *rule, Subject subject,
                  const char *problem);

/* NULL for a handle that is no live one's. They also notice a call from a callback. */
Instance *rules_check_instance(VkInstance handle, const char *command);
Device *rules_check_device(VkDevice handle, const char *command);
/* For a queue or command buffer that is not tracked: its device if it may yet be good. */
Device *rules_check_untracked(const void *handle, const char *command, const char *parameter);

/* Nothing here stops a call: the caller passes a mended copy down. */
void rules_check_label(Instance *instance, const VkDebugUtilsLabelEXT *label, Subject subject);
void rules_check_name_info(Instance *instance, const VkDebugUtilsObjectNameInfoEXT *info);
void rules_check_messenger_info(Instance *instance, const VkDebugUtilsMessengerCreateInfoEXT *info);

bool rules_check_messenger_creation(Instance *instance,
                                    const VkDebugUtilsMessengerCreateInfoEXT *info,
                                    const VkAllocationCallbacks *allocator, const void *out);
/* `known` is NULL if the instance has no such messenger. */
bool rules_check_messenger_destruction(Instance *instance, VkDebugUtilsMessengerEXT handle,
                                       const Messenger *known,
                                       const VkAllocationCallbacks *allocator);
bool rules_check_message(Instance *instance, Envelope envelope);

#endif
