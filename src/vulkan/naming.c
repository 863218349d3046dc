/* vkSetDebugUtilsObjectNameEXT. */
#include "track/names.h"
#include "vulkan/target.h"

VKAPI_ATTR VkResult VKAPI_CALL
layer_vkSetDebugUtilsObjectNameEXT(VkDevice handle, const VkDebugUtilsObjectNameInfoEXT *info) {
    Device *device = device_of(handle);
    if (!info)
        return VK_SUCCESS;
    Target target = target_resolve(device, info->objectType, info->objectHandle);
    if (target.verdict == TARGET_FOUND)
        object_set_name(target.key, info->pObjectName,
                        info->pObjectName ? strlen(info->pObjectName) : 0);
    if (!target.may_go_down || !device->next.vkSetDebugUtilsObjectNameEXT)
        return VK_SUCCESS;
    /* Mesa 22 takes a NULL name for a failed allocation. */
    VkDebugUtilsObjectNameInfoEXT below = *info;
    below.pObjectName = info->pObjectName ? info->pObjectName : "";
    return device->next.vkSetDebugUtilsObjectNameEXT(handle, &below);
}
