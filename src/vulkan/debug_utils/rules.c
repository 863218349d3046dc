#include "vulkan/debug_utils/rules.h"
#include "base/text.h"
#include "os/process.h"
#include "vulkan/adapters.h"
#include "vulkan/debug_utils/target.h"

#define ALL_SEVERITIES (SEVERITY_VERBOSE | SEVERITY_INFO | SEVERITY_WARNING | SEVERITY_ERROR)
#define ALL_TYPES                                                                                  \
    (MESSAGE_GENERAL | MESSAGE_VALIDATION | MESSAGE_PERFORMANCE |                                  \
     VK_DEBUG_UTILS_MESSAGE_TYPE_DEVICE_ADDRESS_BINDING_BIT_EXT)

void rules_report(Instance *instance, const char *owner, const char *rule, Subject subject,
                  const char *problem) {
    char vuid[128];
    snprintf(vuid, sizeof vuid, "VUID-%s-%s", owner, rule);
    rule_broken(instance, vuid, subject, "%s: %s", owner, problem);
}

/* What each rule of one command or structure is reported with. `owner` is its name, as in its
 * VUIDs. */
typedef struct Checker {
    Instance *instance;
    const char *owner;
    Subject subject;
} Checker;

static bool require(const Checker *checker, bool holds, const char *rule, const char *problem) {
    if (!holds)
        rules_report(checker->instance, checker->owner, rule, checker->subject, problem);
    return holds;
}

static bool is_utf8(const char *text) {
    return !text || utf8_is_valid_quick(text, strlen(text));
}

/* An extension that the layer does not know may have added flag bits, or structures for a chain. */
static bool may_be_newer(const Instance *instance) {
    return instance->owner.outgrows_registry;
}

Instance *rules_check_instance(VkInstance handle, const char *command) {
    delivery_note_call(command);
    Instance *instance = instance_by_handle(handle);
    require(&(Checker){.instance = NULL, .owner = command}, instance, "instance-parameter",
            "instance is not a live VkInstance");
    return instance;
}

Device *rules_check_device(VkDevice handle, const char *command) {
    delivery_note_call(command);
    Device *device = device_by_handle(handle);
    require(&(Checker){.instance = NULL, .owner = command}, device, "device-parameter",
            "device is not a live VkDevice");
    return device;
}

Device *rules_check_untracked(const void *handle, const char *command, const char *parameter) {
    void *dispatch_key;
    Device *device =
        owners_may_have_untracked() && os_memory_read(handle, &dispatch_key, sizeof(void *))
            ? device_of(&dispatch_key)
            : NULL;
    if (device && dispatch_key)
        return device;
    char vuid[128];
    snprintf(vuid, sizeof vuid, "VUID-%s-%s-parameter", command, parameter);
    bool is_queue = strcmp(parameter, "queue") == 0;
    Target target = {.verdict = TARGET_UNKNOWN,
                     .key = {pointer_bits(handle), is_queue ? TYPE_VkQueue : TYPE_VkCommandBuffer}};
    target_report(NULL, &target, vuid, command);
    return NULL;
}

void rules_check_label(Instance *instance, const VkDebugUtilsLabelEXT *label, Subject subject) {
    Checker checker = {.instance = instance, .owner = "VkDebugUtilsLabelEXT", .subject = subject};
    require(&checker, label->sType == VK_STRUCTURE_TYPE_DEBUG_UTILS_LABEL_EXT, "sType-sType",
            "sType is not this structure's");
    require(&checker, !label->pNext || may_be_newer(instance), "pNext-pNext", "pNext is not NULL");
    require(&checker, label->pLabelName && is_utf8(label->pLabelName), "pLabelName-parameter",
            label->pLabelName ? "pLabelName is not UTF-8" : "pLabelName is NULL");
}

void rules_check_name_info(Instance *instance, const VkDebugUtilsObjectNameInfoEXT *info) {
    Checker checker = {.instance = instance,
                       .owner = "VkDebugUtilsObjectNameInfoEXT",
                       .subject = {info->objectType, info->objectHandle}};
    require(&checker, info->sType == VK_STRUCTURE_TYPE_DEBUG_UTILS_OBJECT_NAME_INFO_EXT,
            "sType-sType", "sType is not this structure's");
    require(&checker, info->objectType != VK_OBJECT_TYPE_UNKNOWN || info->objectHandle,
            "objectType-02589", "objectType is VK_OBJECT_TYPE_UNKNOWN and objectHandle is null");
    require(&checker,
            info->objectType == VK_OBJECT_TYPE_UNKNOWN || types_may_exist(info->objectType),
            "objectType-parameter", "objectType is no VkObjectType");
    require(&checker, is_utf8(info->pObjectName), "pObjectName-parameter",
            "pObjectName is not UTF-8");
}

void rules_check_messenger_info(Instance *instance,
                                const VkDebugUtilsMessengerCreateInfoEXT *info) {
    Checker checker = {.instance = instance, .owner = "VkDebugUtilsMessengerCreateInfoEXT"};
    require(&checker, info->sType == VK_STRUCTURE_TYPE_DEBUG_UTILS_MESSENGER_CREATE_INFO_EXT,
            "sType-sType", "sType is not this structure's");
    require(&checker, !info->flags || may_be_newer(instance), "flags-zerobitmask",
            "flags is not 0");
    require(&checker, !(info->messageSeverity & ~(VkFlags)ALL_SEVERITIES) || may_be_newer(instance),
            "messageSeverity-parameter", "messageSeverity has bits that are no severity");
    require(&checker, info->messageSeverity, "messageSeverity-requiredbitmask",
            "messageSeverity is 0");
    require(&checker, !(info->messageType & ~(VkFlags)ALL_TYPES) || may_be_newer(instance),
            "messageType-parameter", "messageType has bits that are no message type");
    require(&checker, info->messageType, "messageType-requiredbitmask", "messageType is 0");
    require(&checker, info->pfnUserCallback, "pfnUserCallback-parameter",
            "pfnUserCallback is NULL");
}

static bool check_allocator(const Checker *checker, const VkAllocationCallbacks *allocator) {
    return require(checker,
                   !allocator || (allocator->pfnAllocation && allocator->pfnReallocation &&
                                  allocator->pfnFree),
                   "pAllocator-parameter", "pAllocator lacks a function");
}

bool rules_check_messenger_creation(Instance *instance,
                                    const VkDebugUtilsMessengerCreateInfoEXT *info,
                                    const VkAllocationCallbacks *allocator, const void *out) {
    Checker checker = {.instance = instance, .owner = "vkCreateDebugUtilsMessengerEXT"};
    bool can_go_on = require(&checker, info, "pCreateInfo-parameter", "pCreateInfo is NULL");
    if (info)
        rules_check_messenger_info(instance, info);
    can_go_on &= require(&checker, out, "pMessenger-parameter", "pMessenger is NULL");
    /* An allocator that lacks only pfnReallocation works for a messenger, as it would without the
     * layer. */
    return (check_allocator(&checker, allocator) ||
            (allocator->pfnAllocation && allocator->pfnFree)) &&
           can_go_on;
}

bool rules_check_messenger_destruction(Instance *instance, VkDebugUtilsMessengerEXT handle,
                                       const Messenger *known,
                                       const VkAllocationCallbacks *allocator) {
    Checker checker = {.instance = instance,
                       .owner = "vkDestroyDebugUtilsMessengerEXT",
                       .subject = {VK_OBJECT_TYPE_DEBUG_UTILS_MESSENGER_EXT, HANDLE_BITS(handle)}};
    check_allocator(&checker, allocator);
    if (known) {
        require(&checker, allocator || !known->was_given_allocator, "messenger-01915",
                "the messenger was created with an allocator, and pAllocator is NULL");
        require(&checker, !allocator || known->was_given_allocator, "messenger-01916",
                "the messenger was created without an allocator, and pAllocator is not NULL");
        return true;
    }
    if (atomic_get32(&capture_header->faults) & CAPTURE_FAULT_OUT_OF_MEMORY)
        return true;
    Target target = {
        .key = owned_key(&instance->owner, TYPE_VkDebugUtilsMessengerEXT, HANDLE_BITS(handle))};
    target_explain_miss(&target);
    target_report(instance, &target,
                  target.verdict == TARGET_OTHER_OWNER
                      ? "VUID-vkDestroyDebugUtilsMessengerEXT-messenger-parent"
                      : "VUID-vkDestroyDebugUtilsMessengerEXT-messenger-parameter",
                  checker.owner);
    return false;
}

static bool check_labels(const Checker *checker, const VkDebugUtilsLabelEXT *labels, uint32_t count,
                         const char *rule) {
    for (uint32_t i = 0; labels && i < count; i++)
        rules_check_label(checker->instance, &labels[i], NO_SUBJECT);
    return require(checker, labels || !count, rule, "a count of labels has no array");
}

static bool check_data(Instance *instance, const VkDebugUtilsMessengerCallbackDataEXT *data) {
    Checker checker = {.instance = instance, .owner = "VkDebugUtilsMessengerCallbackDataEXT"};
    const VkStructureType binding = VK_STRUCTURE_TYPE_DEVICE_ADDRESS_BINDING_CALLBACK_DATA_EXT;
    const VkBaseInStructure *next = data->pNext;
    require(&checker, data->sType == VK_STRUCTURE_TYPE_DEBUG_UTILS_MESSENGER_CALLBACK_DATA_EXT,
            "sType-sType", "sType is not this structure's");
    bool repeats = next && next->pNext && next->pNext->sType == next->sType;
    require(&checker, !repeats, "sType-unique", "the pNext chain has one structure twice");
    require(&checker,
            !next || (next->sType == binding && (!next->pNext || repeats)) ||
                may_be_newer(instance),
            "pNext-pNext", "the pNext chain has a structure that does not extend this one");
    require(&checker, !data->flags || may_be_newer(instance), "flags-zerobitmask",
            "flags is not 0");
    require(&checker, is_utf8(data->pMessageIdName), "pMessageIdName-parameter",
            "pMessageIdName is not UTF-8");
    require(&checker, is_utf8(data->pMessage), "pMessage-parameter", "pMessage is not UTF-8");
    bool can_go_on = require(&checker, data->pObjects || !data->objectCount, "pObjects-parameter",
                             "objectCount is not 0 and pObjects is NULL");
    can_go_on &=
        check_labels(&checker, data->pQueueLabels, data->queueLabelCount, "pQueueLabels-parameter");
    can_go_on &= check_labels(&checker, data->pCmdBufLabels, data->cmdBufLabelCount,
                              "pCmdBufLabels-parameter");
    return can_go_on;
}

static void check_mentioned_object(const Checker *checker,
                                   const VkDebugUtilsObjectNameInfoEXT *info) {
    rules_check_name_info(checker->instance, info);
    require(checker, info->objectType != VK_OBJECT_TYPE_UNKNOWN, "objectType-02591",
            "an object's type is VK_OBJECT_TYPE_UNKNOWN");
    Target target = {.key = {info->objectHandle, registry_type_of(info->objectType)}};
    if (!target.key.handle || !target.key.type || may_be_newer(checker->instance) ||
        owners_may_have_untracked() ||
        (target.key.type == TYPE_VkPhysicalDevice &&
         adapters_unwrap_physical_device(target.key.handle)))
        return;
    /* The key has scope 0, so a live object with this type and handle is found as another owner's.
     * That is no error here. */
    target_explain_miss(&target);
    if (target.verdict != TARGET_OTHER_OWNER)
        target_report(checker->instance, &target,
                      "VUID-VkDebugUtilsObjectNameInfoEXT-objectType-02590", checker->owner);
}

bool rules_check_message(Instance *instance, Envelope envelope) {
    Checker checker = {.instance = instance, .owner = "vkSubmitDebugUtilsMessageEXT"};
    VkFlags severity = (VkFlags)envelope.severity;
    bool is_one_bit = severity && !(severity & (severity - 1));
    require(&checker, is_one_bit && (severity & ALL_SEVERITIES || may_be_newer(instance)),
            "messageSeverity-parameter", "messageSeverity is not one severity");
    require(&checker, !(envelope.types & ~(VkFlags)ALL_TYPES) || may_be_newer(instance),
            "messageTypes-parameter", "messageTypes has bits that are no message type");
    require(&checker, envelope.types, "messageTypes-requiredbitmask", "messageTypes is 0");
    if (!require(&checker, envelope.data, "pCallbackData-parameter", "pCallbackData is NULL") ||
        !check_data(instance, envelope.data))
        return false;
    for (uint32_t i = 0; i < envelope.data->objectCount; i++)
        check_mentioned_object(&checker, &envelope.data->pObjects[i]);
    return true;
}
