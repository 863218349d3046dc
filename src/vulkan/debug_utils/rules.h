/* Checks the valid usage rules of VK_EXT_debug_utils' structures and messenger commands;
 * docs/rules.md lists them all. Each check reports what is broken, and one with a bool result
 * returns whether the call can go on. Nothing is kept. Any thread may call these, with no lock
 * held. */
#ifndef GPUNAMES_VULKAN_DEBUG_UTILS_RULES_H
#define GPUNAMES_VULKAN_DEBUG_UTILS_RULES_H

#include "vulkan/debug_utils/messenger_list.h"
#include "vulkan/debug_utils/reports.h"

/* Reports VUID-<owner>-<rule>, where `owner` is a command or a structure. */
void rules_report(Instance *instance, const char *owner, const char *rule, Subject subject,
                  const char *problem);

/* These return NULL unless the handle is that of a live instance or device. They also notice a
 * command that is called from a messenger's callback. */
Instance *rules_check_instance(VkInstance handle, const char *command);
Device *rules_check_device(VkDevice handle, const char *command);
/* For a queue or command buffer that is not tracked. Returns its device if the handle may still be
 * valid. Otherwise it reports the handle and returns NULL. */
Device *rules_check_untracked(const void *handle, const char *command, const char *parameter);

/* These three never stop a call, because the caller passes a corrected copy down. */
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
