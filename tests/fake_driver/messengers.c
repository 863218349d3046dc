/* A driver that calls messengers directly, and keeps no names. */
#include "driver.h"

enum {
    MAX_MESSENGERS = 8
};

static VkDebugUtilsMessengerCreateInfoEXT messengers[MAX_MESSENGERS];

static VkResult create_messenger(VkInstance instance,
                                 const VkDebugUtilsMessengerCreateInfoEXT *info,
                                 const void *allocator,
                                 VkDebugUtilsMessengerCreateInfoEXT **handle) {
    for (*handle = messengers; (*handle)->sType;)
        ++*handle;
    **handle = *info;
    return VK_SUCCESS;
}

static void destroy_messenger(VkInstance instance, VkDebugUtilsMessengerCreateInfoEXT *handle) {
    *handle = (VkDebugUtilsMessengerCreateInfoEXT){0};
}

void fake_send(VkDebugUtilsMessageSeverityFlagBitsEXT severity, VkFlags types,
               const VkDebugUtilsMessengerCallbackDataEXT *data) {
    for (int i = 0; i < MAX_MESSENGERS; i++)
        if (messengers[i].messageSeverity & severity && messengers[i].messageType & types)
            messengers[i].pfnUserCallback(severity, types, data, messengers[i].pUserData);
}

static void tell(VkDebugUtilsMessageSeverityFlagBitsEXT severity, VkObjectType type,
                 uint64_t handle) {
    VkDebugUtilsObjectNameInfoEXT object = {VK_STRUCTURE_TYPE_DEBUG_UTILS_OBJECT_NAME_INFO_EXT,
                                            NULL, type, handle};
    VkDebugUtilsMessengerCallbackDataEXT data = {
        VK_STRUCTURE_TYPE_DEBUG_UTILS_MESSENGER_CALLBACK_DATA_EXT, .pMessageIdName = "driver",
        .objectCount = 1, .pObjects = &object};
    fake_send(severity, VK_DEBUG_UTILS_MESSAGE_TYPE_GENERAL_BIT_EXT, &data);
}

void fake_report_binding(VkDevice device, VkObjectType type, uint64_t handle, uint64_t address,
                         uint64_t size, bool is_bound) {
    VkDebugUtilsObjectNameInfoEXT object = {.sType =
                                                VK_STRUCTURE_TYPE_DEBUG_UTILS_OBJECT_NAME_INFO_EXT,
                                            .objectType = type,
                                            .objectHandle = handle};
    VkDeviceAddressBindingCallbackDataEXT binding = {
        .sType = VK_STRUCTURE_TYPE_DEVICE_ADDRESS_BINDING_CALLBACK_DATA_EXT,
        .baseAddress = address,
        .size = size,
        .bindingType = is_bound ? VK_DEVICE_ADDRESS_BINDING_TYPE_BIND_EXT
                                : VK_DEVICE_ADDRESS_BINDING_TYPE_UNBIND_EXT};
    if (fake_enabled(device)->bindings)
        fake_send(VK_DEBUG_UTILS_MESSAGE_SEVERITY_INFO_BIT_EXT,
                  VK_DEBUG_UTILS_MESSAGE_TYPE_DEVICE_ADDRESS_BINDING_BIT_EXT,
                  &(VkDebugUtilsMessengerCallbackDataEXT){
                      .sType = VK_STRUCTURE_TYPE_DEBUG_UTILS_MESSENGER_CALLBACK_DATA_EXT,
                      .pNext = &binding,
                      .pMessageIdName = "binding",
                      .objectCount = 1,
                      .pObjects = &object});
}

void fake_warn(VkObjectType type, uint64_t handle) {
    tell(VK_DEBUG_UTILS_MESSAGE_SEVERITY_WARNING_BIT_EXT, type, handle);
}

void fake_fuss(VkObjectType type, uint64_t handle) {
    if (fake_option("fussy"))
        tell(VK_DEBUG_UTILS_MESSAGE_SEVERITY_ERROR_BIT_EXT, type, handle);
}

const FakeFunction fake_messenger_functions[] = {
    FAKE(vkCreateDebugUtilsMessengerEXT, create_messenger),
    FAKE(vkDestroyDebugUtilsMessengerEXT, destroy_messenger),
    {NULL},
};
