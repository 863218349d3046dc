#include "track/attributes.h"
#include "track/scope.h"
#include "vulkan/dispatch.h"
#include "vulkan/extensions.h"
#include "vulkan/layer_settings.h"
#include "vulkan/lifetimes.h"
#include "vulkan/types.h"

#include <stdlib.h>

static const TrackedApi vulkan_api = {CAPTURE_API_VULKAN, types_describe, owners_stop_tracking};

static VkLayerInstanceCreateInfo *find_link(const VkInstanceCreateInfo *create_info) {
    const VkLayerInstanceCreateInfo *info = (const void *)create_info;
    do
        info = chain_find(info->pNext, VK_STRUCTURE_TYPE_LOADER_INSTANCE_CREATE_INFO);
    while (info && info->function != VK_LAYER_LINK_INFO);
    return (VkLayerInstanceCreateInfo *)info;
}

static void track_instance(Instance *instance, const VkApplicationInfo *application,
                           const void *caller) {
    Owner *owner = &instance->owner;
    ObjectInfo info = owned_info(owner, TYPE_VkInstance, pointer_bits(instance->handle), caller);
    owner->object = object_create(&info);
    owner->id = object_id(owner->object);
    if (application && application->pEngineName && *application->pEngineName)
        attribute_add_text(owner->object, CAPTURE_BLOCK_DETAIL, application->pEngineName);
}

VKAPI_ATTR VkResult VKAPI_CALL layer_vkCreateInstance(const VkInstanceCreateInfo *pCreateInfo,
                                                      const VkAllocationCallbacks *pAllocator,
                                                      VkInstance *pInstance) {
    VkLayerInstanceCreateInfo *link = find_link(pCreateInfo);
    if (!link)
        return VK_ERROR_INITIALIZATION_FAILED;
    Instance *instance = instance_claim();
    if (!instance)
        return VK_ERROR_OUT_OF_HOST_MEMORY;
    instance->next_proc = link->u.pLayerInfo->pfnNextGetInstanceProcAddr;
    instance->next_physical_device_proc = link->u.pLayerInfo->pfnNextGetPhysicalDeviceProcAddr;
    link->u.pLayerInfo = link->u.pLayerInfo->pNext;
    layer_settings_load(&instance->settings, pCreateInfo);
    if (tracker_start(&vulkan_api, &instance->settings))
        instance->owner.scope = scope_open();

    const VkApplicationInfo *application = pCreateInfo->pApplicationInfo;
    instance->api_version = application ? application->apiVersion : 0;
    Extensions extensions = {pCreateInfo->ppEnabledExtensionNames,
                             pCreateInfo->enabledExtensionCount};
    instance->owner.outgrows_registry = extensions_has_unknown(&extensions);
    extensions_add(&extensions, VK_EXT_DEBUG_UTILS_EXTENSION_NAME);
    VkInstanceCreateInfo below = *pCreateInfo;
    below.ppEnabledExtensionNames = extensions.names;
    below.enabledExtensionCount = extensions.count;
    PFN_vkCreateInstance create =
        (PFN_vkCreateInstance)instance->next_proc(NULL, "vkCreateInstance");
    VkResult result = create(&below, pAllocator, pInstance);
    free(extensions.copy);
    if (result != VK_SUCCESS) {
        scope_close(instance->owner.scope, NULL, NULL);
        owner_release(&instance->owner);
        return result;
    }
    instance->handle = *pInstance;
    dispatch_load_instance(instance);
    owner_set_handle(&instance->owner, *pInstance);
    track_instance(instance, application, OS_CALLER());
    return VK_SUCCESS;
}

VKAPI_ATTR void VKAPI_CALL layer_vkDestroyInstance(VkInstance handle,
                                                   const VkAllocationCallbacks *pAllocator) {
    Instance *instance = handle ? instance_of(handle) : NULL;
    if (!instance)
        return;
    Owner *owner = &instance->owner;
    instance->next.vkDestroyInstance(handle, pAllocator);
    devices_abandon(instance);
    Object *object = object_begin_destroy(owned_key(owner, TYPE_VkInstance, pointer_bits(handle)));
    scope_close(owner->scope, NULL, NULL);
    object_end_destroy(object);
    owner_release(owner);
}

void after_vkEnumeratePhysicalDeviceGroups(Instance *owner, const void *caller, VkInstance instance,
                                           uint32_t *pPhysicalDeviceGroupCount,
                                           VkPhysicalDeviceGroupProperties *groups) {
    for (uint32_t group = 0; groups && group < *pPhysicalDeviceGroupCount; group++) {
        for (uint32_t i = 0; i < groups[group].physicalDeviceCount; i++) {
            ObjectInfo info = owned_info(&owner->owner, TYPE_VkPhysicalDevice,
                                         pointer_bits(groups[group].physicalDevices[i]), caller);
            retrieve_object(owner->owner.object, &info);
        }
    }
}
