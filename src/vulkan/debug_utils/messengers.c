#include "vulkan/debug_utils/messengers.h"
#include "vulkan/debug_utils/delivery.h"
#include "vulkan/debug_utils/rules.h"

static void take_filter(Messenger *messenger, const VkDebugUtilsMessengerCreateInfoEXT *info) {
    messenger->severities = info->messageSeverity;
    messenger->types = info->messageType;
    messenger->callback = info->pfnUserCallback;
    messenger->user_data = info->pUserData;
}

/* Senders below call a callback directly. So they are given the layer's, which adds names and
 * labels and then calls the program's. */
static void substitute(VkDebugUtilsMessengerCreateInfoEXT *info, Messenger *messenger) {
    info->pfnUserCallback = delivery_relay;
    info->pUserData = messenger;
}

static Messenger *make_report_callback(Instance *instance,
                                       const VkDebugReportCallbackCreateInfoEXT *info,
                                       const VkAllocationCallbacks *allocator) {
    Messenger *messenger =
        info && info->pfnCallback ? messenger_allocate(instance, allocator) : NULL;
    if (!messenger)
        return NULL;
    messenger->report_flags = info->flags;
    messenger->report_callback = info->pfnCallback;
    messenger->user_data = info->pUserData;
    return messenger;
}

static VkDebugUtilsMessengerCreateInfoEXT listener_info(Instance *instance) {
    return (VkDebugUtilsMessengerCreateInfoEXT){
        .sType = VK_STRUCTURE_TYPE_DEBUG_UTILS_MESSENGER_CREATE_INFO_EXT,
        .messageSeverity = SEVERITY_INFO | SEVERITY_WARNING | SEVERITY_ERROR,
        .messageType = MESSAGE_GENERAL | MESSAGE_VALIDATION | MESSAGE_PERFORMANCE,
        .pfnUserCallback = delivery_listen,
        .pUserData = instance,
    };
}

void messengers_chain(Instance *instance, ChainCopy *copy, const void **head,
                      VkDebugUtilsMessengerCreateInfoEXT *listener) {
    for (const VkBaseInStructure *item = *head; item; item = item->pNext) {
        Messenger *report = item->sType == VK_STRUCTURE_TYPE_DEBUG_REPORT_CALLBACK_CREATE_INFO_EXT
                                ? make_report_callback(instance, (const void *)item, NULL)
                                : NULL;
        if (report)
            messengers_add(report);
        if (item->sType != VK_STRUCTURE_TYPE_DEBUG_UTILS_MESSENGER_CREATE_INFO_EXT)
            continue;
        rules_check_messenger_info(instance, (const void *)item);
        Messenger *messenger = messenger_allocate(instance, NULL);
        if (!messenger)
            continue;
        take_filter(messenger, (const void *)item);
        messengers_add(messenger);
        VkDebugUtilsMessengerCreateInfoEXT *ours = chain_make_writable(copy, head, item);
        if (ours)
            substitute(ours, messenger);
    }
    *listener = listener_info(instance);
    listener->pNext = *head;
    *head = listener;
}

void messengers_start_listening(Instance *instance) {
    if (atomic_swap32(&instance->has_sought_listener, true) || !instance->owner.scope ||
        !instance->next.vkCreateDebugUtilsMessengerEXT)
        return;
    VkDebugUtilsMessengerCreateInfoEXT info = listener_info(instance);
    if (instance->next.vkCreateDebugUtilsMessengerEXT(instance->handle, &info, NULL,
                                                      &instance->listener) != VK_SUCCESS) {
        instance->listener = VK_NULL_HANDLE;
        capture_note_fault(CAPTURE_FAULT_OUT_OF_MEMORY);
    }
}

void messengers_stop_listening(Instance *instance) {
    if (instance->listener)
        instance->next.vkDestroyDebugUtilsMessengerEXT(instance->handle, instance->listener, NULL);
}

static VkResult create_below(Instance *instance, const VkDebugUtilsMessengerCreateInfoEXT *info,
                             const VkAllocationCallbacks *allocator, Messenger *messenger,
                             VkDebugUtilsMessengerEXT *handle) {
    VkDebugUtilsMessengerCreateInfoEXT below = *info;
    below.sType = VK_STRUCTURE_TYPE_DEBUG_UTILS_MESSENGER_CREATE_INFO_EXT;
    if (messenger) {
        take_filter(messenger, info);
        substitute(&below, messenger);
    }
    if (instance->next.vkCreateDebugUtilsMessengerEXT)
        return instance->next.vkCreateDebugUtilsMessengerEXT(instance->handle, &below, allocator,
                                                             handle);
    uint64_t bits = pointer_bits(messenger);
    memcpy(handle, &bits, sizeof bits);
    return messenger ? VK_SUCCESS : VK_ERROR_OUT_OF_HOST_MEMORY;
}

VKAPI_ATTR VkResult VKAPI_CALL layer_vkCreateDebugUtilsMessengerEXT(
    VkInstance handle, const VkDebugUtilsMessengerCreateInfoEXT *pCreateInfo,
    const VkAllocationCallbacks *pAllocator, VkDebugUtilsMessengerEXT *pMessenger) {
    Instance *instance = rules_check_instance(handle, "vkCreateDebugUtilsMessengerEXT");
    if (!instance || !rules_check_messenger_creation(instance, pCreateInfo, pAllocator, pMessenger))
        return VK_ERROR_VALIDATION_FAILED_EXT;
    messengers_start_listening(instance);
    Messenger *messenger = messenger_allocate(instance, pAllocator);
    if (!messenger && (pAllocator || instance->allocator.pfnAllocation))
        return VK_ERROR_OUT_OF_HOST_MEMORY;
    VkResult result = create_below(instance, pCreateInfo, pAllocator, messenger, pMessenger);
    if (result != VK_SUCCESS) {
        messenger_free(messenger);
        return result;
    }
    if (messenger) {
        messenger->handle = HANDLE_BITS(*pMessenger);
        messengers_add(messenger);
    }
    ObjectInfo info = owned_info(&instance->owner, TYPE_VkDebugUtilsMessengerEXT,
                                 HANDLE_BITS(*pMessenger), OS_CALLER());
    object_create(&info);
    return VK_SUCCESS;
}

VKAPI_ATTR void VKAPI_CALL layer_vkDestroyDebugUtilsMessengerEXT(
    VkInstance handle, VkDebugUtilsMessengerEXT doomed, const VkAllocationCallbacks *pAllocator) {
    Instance *instance = rules_check_instance(handle, "vkDestroyDebugUtilsMessengerEXT");
    if (!instance || !doomed)
        return;
    Messenger known = {0};
    for (size_t i = 0; messengers_get(instance, i, &known); i++, known.handle = 0)
        if (known.handle == HANDLE_BITS(doomed) && !known.report_callback)
            break;
    if (!rules_check_messenger_destruction(instance, doomed, known.handle ? &known : NULL,
                                           pAllocator))
        return;
    /* The layers below get the allocator that the messenger was created with, whatever is given
     * now. */
    if (known.handle)
        pAllocator = known.was_given_allocator ? &known.allocator : NULL;
    Messenger *messenger = messengers_remove(instance, HANDLE_BITS(doomed), false);
    TrackedObject *object = object_begin_destroy(
        owned_key(&instance->owner, TYPE_VkDebugUtilsMessengerEXT, HANDLE_BITS(doomed)));
    if (instance->next.vkDestroyDebugUtilsMessengerEXT)
        instance->next.vkDestroyDebugUtilsMessengerEXT(handle, doomed, pAllocator);
    object_end_destroy(object);
    messenger_free(messenger);
}

VkResult on_vkCreateDebugReportCallbackEXT(Instance *owner, PFN_vkCreateDebugReportCallbackEXT next,
                                           VkInstance instance,
                                           const VkDebugReportCallbackCreateInfoEXT *pCreateInfo,
                                           const VkAllocationCallbacks *pAllocator,
                                           VkDebugReportCallbackEXT *pCallback) {
    Messenger *messenger = make_report_callback(owner, pCreateInfo, pAllocator);
    VkDebugReportCallbackCreateInfoEXT below;
    if (messenger) {
        below = *pCreateInfo;
        below.pfnCallback = delivery_relay_report;
        below.pUserData = messenger;
    }
    VkResult result = next(instance, messenger ? &below : pCreateInfo, pAllocator, pCallback);
    if (result != VK_SUCCESS) {
        messenger_free(messenger);
    } else if (messenger) {
        messenger->handle = HANDLE_BITS(*pCallback);
        messengers_add(messenger);
    }
    return result;
}

void after_vkCreateDebugReportCallbackEXT(Instance *owner, const void *caller, VkInstance instance,
                                          const VkDebugReportCallbackCreateInfoEXT *pCreateInfo,
                                          const VkAllocationCallbacks *pAllocator,
                                          VkDebugReportCallbackEXT *pCallback) {
    ObjectInfo info =
        owned_info(&owner->owner, TYPE_VkDebugReportCallbackEXT, HANDLE_BITS(*pCallback), caller);
    object_create(&info);
}

void on_vkDestroyDebugReportCallbackEXT(Instance *owner, PFN_vkDestroyDebugReportCallbackEXT next,
                                        VkInstance instance, VkDebugReportCallbackEXT callback,
                                        const VkAllocationCallbacks *pAllocator) {
    Messenger *messenger = callback ? messengers_remove(owner, HANDLE_BITS(callback), true) : NULL;
    TrackedObject *object = object_begin_destroy(
        owned_key(&owner->owner, TYPE_VkDebugReportCallbackEXT, HANDLE_BITS(callback)));
    next(instance, callback, pAllocator);
    object_end_destroy(object);
    messenger_free(messenger);
}

/* This command is not passed down, because validation and the loader would each call every
 * messenger again. */
VKAPI_ATTR void VKAPI_CALL layer_vkSubmitDebugUtilsMessageEXT(
    VkInstance handle, Severity messageSeverity, VkDebugUtilsMessageTypeFlagsEXT messageTypes,
    const VkDebugUtilsMessengerCallbackDataEXT *pCallbackData) {
    Instance *instance = rules_check_instance(handle, "vkSubmitDebugUtilsMessageEXT");
    Envelope envelope = {.severity = messageSeverity, .types = messageTypes, .data = pCallbackData};
    if (instance && rules_check_message(instance, envelope))
        delivery_send(instance, CAPTURE_SENDER_PROGRAM, envelope);
}
