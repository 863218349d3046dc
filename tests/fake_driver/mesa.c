/* With FAKE_DRIVER=talks,mesa it is an older Mesa driver of another vendor's GPU. */
#include "driver.h"

static void properties(VkPhysicalDevice physical, VkPhysicalDeviceProperties *out) {
    *out = (VkPhysicalDeviceProperties){.apiVersion = VK_API_VERSION_1_3,
                                        .driverVersion = VK_MAKE_API_VERSION(0, 22, 3, 6),
                                        .vendorID = 0x1002,
                                        .deviceName = "Fake GPU"};
}

/* With "proprietary" too, it is the vendor's own driver. */
static void properties_2(VkPhysicalDevice physical, VkPhysicalDeviceProperties2 *out) {
    properties(physical, &out->properties);
    for (VkBaseOutStructure *item = out->pNext; item; item = item->pNext)
        if (item->sType == VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_DRIVER_PROPERTIES)
            ((VkPhysicalDeviceDriverProperties *)item)->driverID =
                fake_option("proprietary") ? VK_DRIVER_ID_AMD_PROPRIETARY : VK_DRIVER_ID_MESA_RADV;
}

/* Prints what arrives of the regions, and where each command buffer ends. */
static void begin_region(VkCommandBuffer commands, const VkDebugUtilsLabelEXT *label) {
    putchar('(');
}

static void end_region(VkCommandBuffer commands) {
    putchar(')');
}

static VkResult end_commands(VkCommandBuffer commands) {
    putchar('.');
    return VK_SUCCESS;
}

static VkResult set_name(VkDevice device, const VkDebugUtilsObjectNameInfoEXT *info) {
    if (info->objectType == VK_OBJECT_TYPE_SAMPLER)
        puts(info->pObjectName);
    return VK_SUCCESS;
}

static void say_error(VkDevice device, VkFlags types, const char *text) {
    fake_send(VK_DEBUG_UTILS_MESSAGE_SEVERITY_ERROR_BIT_EXT, types,
              &(VkDebugUtilsMessengerCallbackDataEXT){
                  .sType = VK_STRUCTURE_TYPE_DEBUG_UTILS_MESSENGER_CALLBACK_DATA_EXT,
                  .pMessageIdName = "device.c:1",
                  .pMessage = text});
}

const FakeFunction fake_mesa_functions[] = {
    FAKE(vkGetPhysicalDeviceProperties, properties),
    FAKE(vkGetPhysicalDeviceProperties2, properties_2),
    FAKE(vkCmdBeginDebugUtilsLabelEXT, begin_region),
    FAKE(vkCmdEndDebugUtilsLabelEXT, end_region),
    FAKE(vkEndCommandBuffer, end_commands),
    FAKE(vkSetDebugUtilsObjectNameEXT, set_name),
    FAKE(vkSayErrorFAKE, say_error),
    {NULL},
};
