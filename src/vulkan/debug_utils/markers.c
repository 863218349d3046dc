/* Provides VK_EXT_debug_marker on any driver. Its calls are passed down as those of
 * VK_EXT_debug_utils. */
#include "vulkan/debug_utils/labels.h"
#include "vulkan/debug_utils/naming.h"
#include "vulkan/debug_utils/rules.h"

#define NAME_INFO "VkDebugMarkerObjectNameInfoEXT"
#define TAG_INFO "VkDebugMarkerObjectTagInfoEXT"

static const TargetRules name_rules = {
    .command = "vkDebugMarkerSetObjectNameEXT",
    .unknown_type = "VUID-" NAME_INFO "-objectType-01490",
    .null_handle = "VUID-" NAME_INFO "-object-01491",
    .bad_handle = "VUID-" NAME_INFO "-object-01492",
};

static const TargetRules tag_rules = {
    .command = "vkDebugMarkerSetObjectTagEXT",
    .unknown_type = "VUID-" TAG_INFO "-objectType-01493",
    .null_handle = "VUID-" TAG_INFO "-object-01494",
    .bad_handle = "VUID-" TAG_INFO "-object-01495",
};

/* A type that the registry lacks becomes a value that is no VkObjectType, and the call is
 * ignored. */
static VkObjectType object_type_of(VkDebugReportObjectTypeEXT report_type) {
    for (int type = 0; type < TYPE_COUNT; type++)
        if (registry_types[type].report_type == (int32_t)report_type)
            return (VkObjectType)registry_types[type].object_type;
    return VK_OBJECT_TYPE_MAX_ENUM;
}

VKAPI_ATTR VkResult VKAPI_CALL
layer_vkDebugMarkerSetObjectNameEXT(VkDevice handle, const VkDebugMarkerObjectNameInfoEXT *info) {
    Device *device = rules_check_device(handle, name_rules.command);
    if (device && !info)
        rules_report(device->instance, name_rules.command, "pNameInfo-parameter", NO_SUBJECT,
                     "pNameInfo is NULL");
    if (!device || !info)
        return VK_SUCCESS;
    return naming_set_name(device, &name_rules, object_type_of(info->objectType), info->object,
                           info->pObjectName);
}

VKAPI_ATTR VkResult VKAPI_CALL
layer_vkDebugMarkerSetObjectTagEXT(VkDevice handle, const VkDebugMarkerObjectTagInfoEXT *info) {
    Device *device = rules_check_device(handle, tag_rules.command);
    if (device && !info)
        rules_report(device->instance, tag_rules.command, "pTagInfo-parameter", NO_SUBJECT,
                     "pTagInfo is NULL");
    if (!device || !info || !naming_check_tag_data(device, TAG_INFO, info->tagSize, info->pTag))
        return VK_SUCCESS;
    VkDebugUtilsObjectTagInfoEXT tag = {VK_STRUCTURE_TYPE_DEBUG_UTILS_OBJECT_TAG_INFO_EXT,
                                        NULL,
                                        object_type_of(info->objectType),
                                        info->object,
                                        info->tagName,
                                        info->tagSize,
                                        info->pTag};
    return naming_set_tag(device, &tag_rules, &tag);
}

static void add_marker(VkCommandBuffer handle, CaptureBlockKind kind,
                       const VkDebugMarkerMarkerInfoEXT *info, const char *command) {
    VkDebugUtilsLabelEXT label = {
        .sType = VK_STRUCTURE_TYPE_DEBUG_UTILS_LABEL_EXT, .pNext = NULL, .pLabelName = ""};
    if (info) {
        label.pLabelName = info->pMarkerName;
        memcpy(label.color, info->color, sizeof label.color);
    } else {
        rules_report(NULL, command, "pMarkerInfo-parameter", NO_SUBJECT, "pMarkerInfo is NULL");
    }
    labels_add_checked(handle, kind, &label, command);
}

VKAPI_ATTR void VKAPI_CALL layer_vkCmdDebugMarkerBeginEXT(VkCommandBuffer handle,
                                                          const VkDebugMarkerMarkerInfoEXT *info) {
    add_marker(handle, CAPTURE_BLOCK_LABEL_BEGIN, info, "vkCmdDebugMarkerBeginEXT");
}

VKAPI_ATTR void VKAPI_CALL layer_vkCmdDebugMarkerInsertEXT(VkCommandBuffer handle,
                                                           const VkDebugMarkerMarkerInfoEXT *info) {
    add_marker(handle, CAPTURE_BLOCK_LABEL_INSERT, info, "vkCmdDebugMarkerInsertEXT");
}

VKAPI_ATTR void VKAPI_CALL layer_vkCmdDebugMarkerEndEXT(VkCommandBuffer handle) {
    labels_end_checked(handle, "vkCmdDebugMarkerEndEXT", "commandBuffer-01240");
}
