#include "vulkan/debug_utils/naming.h"
#include "base/text.h"
#include "track/attributes.h"
#include "track/describe.h"
#include "track/names.h"
#include "track/sites.h"
#include "vulkan/debug_utils/rules.h"
#include "vulkan/debug_utils/target.h"
#include "vulkan/lifetimes.h"

#define SET_NAME "vkSetDebugUtilsObjectNameEXT"
#define SET_TAG "vkSetDebugUtilsObjectTagEXT"
#define TAG_INFO "VkDebugUtilsObjectTagInfoEXT"

static const TargetRules name_rules = {
    .command = SET_NAME,
    .unknown_type = "VUID-" SET_NAME "-pNameInfo-02587",
    .null_handle = "VUID-" SET_NAME "-pNameInfo-02588",
    .bad_handle = "VUID-VkDebugUtilsObjectNameInfoEXT-objectType-02590",
    .other_instance = "VUID-" SET_NAME "-pNameInfo-07872",
    .other_physical_device = "VUID-" SET_NAME "-pNameInfo-07873",
    .other_device = "VUID-" SET_NAME "-pNameInfo-07874",
};

static const TargetRules tag_rules = {
    .command = SET_TAG,
    .unknown_type = "VUID-" TAG_INFO "-objectType-01908",
    .null_handle = "VUID-" TAG_INFO "-objectHandle-01910",
    .bad_handle = "VUID-" TAG_INFO "-objectHandle-01910",
    .other_instance = "VUID-" SET_TAG "-pNameInfo-07875",
    .other_physical_device = "VUID-" SET_TAG "-pNameInfo-07876",
    .other_device = "VUID-" SET_TAG "-pNameInfo-07877",
};

static const char *ancestry_rule(const TargetRules *rules, uint16_t type) {
    if (types_is_device_level(type) || type == TYPE_VkDevice)
        return rules->other_device;
    bool of_physical_device =
        type == TYPE_VkPhysicalDevice || type == TYPE_VkDisplayKHR || type == TYPE_VkDisplayModeKHR;
    return of_physical_device ? rules->other_physical_device : rules->other_instance;
}

static Target check_target(Device *device, const TargetRules *rules, VkObjectType type,
                           uint64_t handle) {
    Instance *instance = device->instance;
    if (type == VK_OBJECT_TYPE_UNKNOWN)
        rule_broken(instance, rules->unknown_type, NO_SUBJECT, "%s: the object's type is unknown",
                    rules->command);
    if (!handle)
        rule_broken(instance, rules->null_handle, NO_SUBJECT, "%s: the object's handle is null",
                    rules->command);
    Target target = target_resolve(device, type, handle);
    const char *ancestry =
        target.verdict == TARGET_OTHER_OWNER ? ancestry_rule(rules, target.key.type) : NULL;
    if (target.verdict >= TARGET_UNKNOWN)
        target_report(instance, &target, ancestry ? ancestry : rules->bad_handle, rules->command);
    return target;
}

static VkResult name_below(const Device *device, VkObjectType type, uint64_t handle,
                           const char *name) {
    VkDebugUtilsObjectNameInfoEXT info = {.sType =
                                              VK_STRUCTURE_TYPE_DEBUG_UTILS_OBJECT_NAME_INFO_EXT,
                                          .pNext = NULL,
                                          .objectType = type,
                                          .objectHandle = handle,
                                          .pObjectName = name};
    return device->next.vkSetDebugUtilsObjectNameEXT
               ? device->next.vkSetDebugUtilsObjectNameEXT(device->handle, &info)
               : VK_SUCCESS;
}

/* Returns NULL if several objects share the handle. Naming it below would then replace the name of
 * another object, which another thread may be using. */
static const TrackedObject *find_alone(ObjectKey key) {
    IndexShard *shard = index_lock(key.handle);
    const TrackedObject *object = index_find_locked(shard, key);
    if (object && object->twin)
        object = NULL;
    index_unlock(shard);
    return object;
}

void auto_name(Device *device, ObjectKey key) {
    const TrackedObject *object = find_alone(key);
    if (!object || (key.type == TYPE_VkPipelineLayout && device->breaks_on_named_layouts))
        return;
    Text name = {0};
    if (!object_append_best_name(object, &name)) {
        text_printf(&name, "%s" AUTO_NAME_SITE, tracker_type_name(key.type));
        if (!sites_describe(object->object.stack, &name))
            text_clear(&name);
    }
    if (name.length && !name.failed)
        name_below(device, types_object_type(key.type), key.handle, name.bytes);
    text_free(&name);
}

VkResult naming_set_name(Device *device, const TargetRules *rules, VkObjectType type,
                         uint64_t handle, const char *name) {
    /* An empty name is passed instead of NULL, which Mesa 22 takes for a failed allocation. */
    name = name ? name : "";
    Target target = check_target(device, rules, type, handle);
    if (target.verdict == TARGET_FOUND)
        object_set_name(target.key, name, strlen(name));
    VkResult result = target.may_go_down ? name_below(device, type, handle, name) : VK_SUCCESS;
    if (target.may_go_down && !*name && device->owner.auto_names)
        auto_name(device, target.key);
    return result;
}

static OS_NOINLINE VkResult name_with_checks(VkDevice handle,
                                             const VkDebugUtilsObjectNameInfoEXT *info) {
    Device *device = rules_check_device(handle, SET_NAME);
    if (!device)
        return VK_SUCCESS;
    if (!info) {
        rules_report(device->instance, SET_NAME, "pNameInfo-parameter", NO_SUBJECT,
                     "pNameInfo is NULL");
        return VK_SUCCESS;
    }
    VkResult result = naming_set_name(device, &name_rules, info->objectType, info->objectHandle,
                                      info->pObjectName);
    rules_check_name_info(device->instance, info);
    return result;
}

/* A valid name for a tracked object of the device takes a fast path. */
VKAPI_ATTR VkResult VKAPI_CALL
layer_vkSetDebugUtilsObjectNameEXT(VkDevice handle, const VkDebugUtilsObjectNameInfoEXT *info) {
    const Device *device = device_by_handle(handle);
    if (!device || !info || info->sType != VK_STRUCTURE_TYPE_DEBUG_UTILS_OBJECT_NAME_INFO_EXT ||
        !info->pObjectName)
        return name_with_checks(handle, info);
    index_prefetch(info->objectHandle);
    delivery_note_call(SET_NAME);
    size_t length = strlen(info->pObjectName);
    ObjectKey key =
        owned_key(&device->owner, registry_type_of(info->objectType), info->objectHandle);
    if (!length || !utf8_is_valid_quick(info->pObjectName, length) ||
        !object_set_name(key, info->pObjectName, length))
        return name_with_checks(handle, info);
    return device->next.vkSetDebugUtilsObjectNameEXT
               ? device->next.vkSetDebugUtilsObjectNameEXT(handle, info)
               : VK_SUCCESS;
}

bool naming_check_tag_data(Device *device, const char *structure, size_t size, const void *data) {
    if (!size)
        rules_report(device->instance, structure, "tagSize-arraylength", NO_SUBJECT,
                     "tagSize is 0");
    else if (!data)
        rules_report(device->instance, structure, "pTag-parameter", NO_SUBJECT, "pTag is NULL");
    return size && data;
}

VkResult naming_set_tag(Device *device, const TargetRules *rules,
                        const VkDebugUtilsObjectTagInfoEXT *info) {
    Target target = check_target(device, rules, info->objectType, info->objectHandle);
    if (target.verdict == TARGET_FOUND)
        object_set_tag(object_find(target.key), (CaptureTag){.key = {info->tagName}}, info->pTag,
                       info->tagSize);
    if (!target.may_go_down || !device->next.vkSetDebugUtilsObjectTagEXT)
        return VK_SUCCESS;
    return device->next.vkSetDebugUtilsObjectTagEXT(device->handle, info);
}

VKAPI_ATTR VkResult VKAPI_CALL
layer_vkSetDebugUtilsObjectTagEXT(VkDevice handle, const VkDebugUtilsObjectTagInfoEXT *info) {
    Device *device = rules_check_device(handle, SET_TAG);
    if (!device)
        return VK_SUCCESS;
    Instance *instance = device->instance;
    if (!info) {
        rules_report(instance, SET_TAG, "pTagInfo-parameter", NO_SUBJECT, "pTagInfo is NULL");
        return VK_SUCCESS;
    }
    VkDebugUtilsObjectTagInfoEXT mended = *info;
    mended.sType = VK_STRUCTURE_TYPE_DEBUG_UTILS_OBJECT_TAG_INFO_EXT;
    if (info->sType != mended.sType)
        rules_report(instance, TAG_INFO, "sType-sType", NO_SUBJECT,
                     "sType is not this structure's");
    if (info->pNext && !device->owner.outgrows_registry) {
        rules_report(instance, TAG_INFO, "pNext-pNext", NO_SUBJECT, "pNext is not NULL");
        mended.pNext = NULL;
    }
    if (info->objectType != VK_OBJECT_TYPE_UNKNOWN && !types_may_exist(info->objectType))
        rules_report(instance, TAG_INFO, "objectType-parameter", NO_SUBJECT,
                     "objectType is no VkObjectType");
    if (!naming_check_tag_data(device, TAG_INFO, info->tagSize, info->pTag))
        return VK_SUCCESS;
    return naming_set_tag(device, &tag_rules, &mended);
}
