/* What the layer adds to a physical device's lists: three extensions, and itself as a tool. */
#include "vulkan/frames/boundaries.h"

#include <stdlib.h>

static const VkExtensionProperties added_extensions[EXTENSIONS_ADDED] = {
    {.extensionName = VK_EXT_DEBUG_MARKER_EXTENSION_NAME,
     .specVersion = VK_EXT_DEBUG_MARKER_SPEC_VERSION},
    {.extensionName = FRAME_BOUNDARY_EXTENSION_NAME, .specVersion = 1},
    {.extensionName = VK_EXT_TOOLING_INFO_EXTENSION_NAME,
     .specVersion = VK_EXT_TOOLING_INFO_SPEC_VERSION},
};

/* Adds those that the list lacks and has room for. A list with no items is only counted. */
static void add_extensions(const Instance *instance, DeviceExtensions *list, uint32_t room) {
    /* The loader answers the query for tools where the driver does not, but a layer may hide it. */
    size_t offered = EXTENSIONS_ADDED - !instance->next.vkGetPhysicalDeviceToolPropertiesEXT;
    for (size_t i = 0; i < offered && list->count < room; i++) {
        if (!list->items)
            list->count++;
        else if (!device_extensions_has(list, added_extensions[i].extensionName))
            list->items[list->count++] = added_extensions[i];
    }
}

/* Lists the extensions without allocating, so that it cannot fail after the count was given. The
 * loader aborts if a list is longer than its count was. */
static VkResult enumerate_in_place(const Instance *instance, VkPhysicalDevice physical_device,
                                   uint32_t *count, VkExtensionProperties *items) {
    uint32_t room = items ? *count : UINT32_MAX;
    VkResult result =
        instance->next.vkEnumerateDeviceExtensionProperties(physical_device, NULL, count, items);
    if (result != VK_SUCCESS)
        return result;
    DeviceExtensions list = {.items = items, .count = *count};
    add_extensions(instance, &list, room);
    *count = list.count;
    return result;
}

VkResult on_vkEnumerateDeviceExtensionProperties(Instance *owner,
                                                 PFN_vkEnumerateDeviceExtensionProperties next,
                                                 VkPhysicalDevice physicalDevice,
                                                 const char *pLayerName, uint32_t *pPropertyCount,
                                                 VkExtensionProperties *pProperties) {
    DeviceExtensions list;
    if (pLayerName && *pLayerName)
        return next(physicalDevice, pLayerName, pPropertyCount, pProperties);
    if (!device_extensions_list(owner, physicalDevice, &list))
        return enumerate_in_place(owner, physicalDevice, pPropertyCount, pProperties);
    add_extensions(owner, &list, list.count + EXTENSIONS_ADDED);
    if (!pProperties || *pPropertyCount > list.count)
        *pPropertyCount = list.count;
    if (pProperties)
        memcpy(pProperties, list.items, *pPropertyCount * sizeof *pProperties);
    free(list.items);
    return *pPropertyCount < list.count ? VK_INCOMPLETE : VK_SUCCESS;
}

/* Engines name their objects for a tool with this purpose. TRACING is left out, because it puts
 * Unreal into its capture mode, which renders differently. */
static void describe_tool(VkPhysicalDeviceToolProperties *tool) {
    *tool = (VkPhysicalDeviceToolProperties){.sType = tool->sType,
                                             .pNext = tool->pNext,
                                             .name = "gpunames",
                                             .version = GPUNAMES_VERSION,
                                             .purposes = VK_TOOL_PURPOSE_DEBUG_MARKERS_BIT_EXT,
                                             .description = "Records objects, names and labels",
                                             .layer = "VK_LAYER_GPUNAMES_tracker"};
}

VkResult on_vkGetPhysicalDeviceToolProperties(Instance *owner,
                                              PFN_vkGetPhysicalDeviceToolProperties next,
                                              VkPhysicalDevice physicalDevice, uint32_t *pToolCount,
                                              VkPhysicalDeviceToolProperties *pToolProperties) {
    uint32_t below = 0;
    VkResult result = next(physicalDevice, &below, NULL);
    if (result < 0)
        return result;
    if (!pToolProperties) {
        *pToolCount = below + 1;
        return VK_SUCCESS;
    }
    if (!*pToolCount)
        return VK_INCOMPLETE;
    /* The array that is passed down has no room to spare, because SwiftShader leaves its count
     * alone. It is never empty, because some layers write to it all the same. */
    uint32_t written = below < *pToolCount ? below : *pToolCount - 1;
    result = written < below ? VK_INCOMPLETE : VK_SUCCESS;
    VkResult listed = written ? next(physicalDevice, &written, pToolProperties + 1) : VK_SUCCESS;
    if (listed < 0)
        return listed;
    describe_tool(pToolProperties);
    *pToolCount = written + 1;
    return result == VK_SUCCESS ? listed : result;
}
