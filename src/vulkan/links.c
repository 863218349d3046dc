#include "vulkan/links.h"
#include "os/stack.h"
#include "vulkan/dispatch.h"

#define OUR_LIBRARY "VkLayer_gpunames"

static bool lies_in(PFN_vkGetInstanceProcAddr function, const char *library) {
    OsModule module;
    Text path = {0};
    os_module_find((const void *)(uintptr_t)function, &module, &path);
    bool is_there = strstr(path_base_name(text_string(&path)), library) != NULL;
    text_free(&path);
    return is_there;
}

/* This very library is recognized by its address, which needs no allocation. If it stayed in the
 * list twice, it would call itself for ever. */
static bool is_gpunames(PFN_vkGetInstanceProcAddr function) {
    return function == dispatch_instance_proc || lies_in(function, OUR_LIBRARY);
}

static void skip_twins(VkLayerInstanceLink *first) {
    for (VkLayerInstanceLink *link = first; link; link = link->pNext) {
        while (link->pNext && is_gpunames(link->pfnNextGetInstanceProcAddr)) {
            /* A link to a layer with no physical-device function holds that of the next layer which
             * has one. So other links may lead to the second gpunames too. */
            PFN_GetPhysicalDeviceProcAddr twins = link->pfnNextGetPhysicalDeviceProcAddr;
            *link = *link->pNext;
            for (VkLayerInstanceLink *above = first; above != link; above = above->pNext)
                if (above->pfnNextGetPhysicalDeviceProcAddr == twins)
                    above->pfnNextGetPhysicalDeviceProcAddr =
                        link->pfnNextGetPhysicalDeviceProcAddr;
        }
    }
}

const VkLayerInstanceLink *links_take_for_instance(const VkInstanceCreateInfo *create_info) {
    const VkLayerInstanceCreateInfo *info = (const void *)create_info;
    do
        info = chain_find(info->pNext, VK_STRUCTURE_TYPE_LOADER_INSTANCE_CREATE_INFO);
    while (info && info->function != VK_LAYER_LINK_INFO);
    VkLayerInstanceLink *first = info ? info->u.pLayerInfo : NULL;
    if (!first)
        return NULL;
    skip_twins(first);
    ((VkLayerInstanceCreateInfo *)info)->u.pLayerInfo = first->pNext;
    return first;
}

static VkLayerDeviceCreateInfo *find_for_device(const VkDeviceCreateInfo *create_info,
                                                VkLayerFunction function) {
    const VkLayerDeviceCreateInfo *info = (const void *)create_info;
    do
        info = chain_find(info->pNext, VK_STRUCTURE_TYPE_LOADER_DEVICE_CREATE_INFO);
    while (info && info->function != function);
    return (VkLayerDeviceCreateInfo *)info;
}

const VkLayerDeviceLink *links_take_for_device(const VkDeviceCreateInfo *create_info) {
    VkLayerDeviceCreateInfo *info = find_for_device(create_info, VK_LAYER_LINK_INFO);
    VkLayerDeviceLink *first = info ? info->u.pLayerInfo : NULL;
    if (!first)
        return NULL;
    for (VkLayerDeviceLink *link = first; link; link = link->pNext)
        while (link->pNext && is_gpunames(link->pfnNextGetInstanceProcAddr))
            *link = *link->pNext;
    info->u.pLayerInfo = first->pNext;
    return first;
}

bool links_have_validation(const VkLayerInstanceLink *link) {
    while (link && !lies_in(link->pfnNextGetInstanceProcAddr, "khronos_validation"))
        link = link->pNext;
    return link != NULL;
}

PFN_vkSetDeviceLoaderData links_loader_data_setter(const VkDeviceCreateInfo *create_info) {
    const VkLayerDeviceCreateInfo *info = find_for_device(create_info, VK_LOADER_DATA_CALLBACK);
    return info ? info->u.pfnSetDeviceLoaderData : NULL;
}
