/* Sets the names and tags of objects, for VK_EXT_debug_utils and VK_EXT_debug_marker. Names and
 * tags are copied. Any thread may call these. */
#ifndef GPUNAMES_VULKAN_DEBUG_UTILS_NAMING_H
#define GPUNAMES_VULKAN_DEBUG_UTILS_NAMING_H

#include "vulkan/owner.h"

/* The VUID for each way in which a command's object can be wrong; NULL where it has none. */
typedef struct TargetRules {
    const char *command;
    const char *unknown_type, *null_handle, *bad_handle;
    const char *other_instance, *other_physical_device, *other_device;
} TargetRules;

/* Both check the object, record the name or tag, and pass the call down if that is safe. */
VkResult naming_set_name(Device *device, const TargetRules *rules, VkObjectType type,
                         uint64_t handle, const char *name);
VkResult naming_set_tag(Device *device, const TargetRules *rules,
                        const VkDebugUtilsObjectTagInfoEXT *info);

/* Returns whether a tag's data is valid. If not, it reports the rule under the name of
 * `structure`. */
bool naming_check_tag_data(Device *device, const char *structure, size_t size, const void *data);

#endif
