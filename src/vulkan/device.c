#include "track/attributes.h"
#include "track/memory.h"
#include "track/scope.h"
#include "vulkan/dispatch.h"
#include "vulkan/extensions.h"
#include "vulkan/lifetimes.h"

static VkLayerDeviceCreateInfo *find_link(const VkDeviceCreateInfo *create_info,
                                          VkLayerFunction function) {
    const VkLayerDeviceCreateInfo *info = (const void *)create_info;
    do
        info = chain_find(info->pNext, VK_STRUCTURE_TYPE_LOADER_DEVICE_CREATE_INFO);
    while (info && info->function != function);
    return (VkLayerDeviceCreateInfo *)info;
}

static void define_heaps(Device *device, const char *adapter) {
    device->instance->next.vkGetPhysicalDeviceMemoryProperties(device->physical_device,
                                                               &device->memory);
    for (uint32_t i = 0; i < device->memory.memoryHeapCount; i++) {
        const VkMemoryHeap *heap = &device->memory.memoryHeaps[i];
        bool is_local = heap->flags & VK_MEMORY_HEAP_DEVICE_LOCAL_BIT;
        device->capture_heaps[i] =
            memory_define_heap(adapter, i, heap->size, is_local ? CAPTURE_HEAP_DEVICE_LOCAL : 0);
    }
}

static void track_device(Device *device, const void *caller) {
    const Owner *instance = &device->instance->owner;
    VkPhysicalDeviceProperties properties;
    device->instance->next.vkGetPhysicalDeviceProperties(device->physical_device, &properties);
    define_heaps(device, properties.deviceName);

    ObjectInfo info =
        owned_info(instance, TYPE_VkPhysicalDevice, pointer_bits(device->physical_device), caller);
    uint64_t parent = object_id(retrieve_object(instance->object, &info));
    info = owned_info(instance, TYPE_VkDevice, pointer_bits(device->handle), caller);
    info.parent = parent;
    device->owner.object = object_create(&info);
    device->owner.id = object_id(device->owner.object);
    attribute_add_text(device->owner.object, CAPTURE_BLOCK_DETAIL, properties.deviceName);

    const uint32_t known_minor = VK_API_VERSION_MINOR(VK_HEADER_VERSION_COMPLETE);
    device->owner.outgrows_registry |=
        instance->outgrows_registry ||
        (VK_API_VERSION_MINOR(properties.apiVersion) > known_minor &&
         VK_API_VERSION_MINOR(device->instance->api_version) > known_minor);
}

VKAPI_ATTR VkResult VKAPI_CALL layer_vkCreateDevice(VkPhysicalDevice physicalDevice,
                                                    const VkDeviceCreateInfo *pCreateInfo,
                                                    const VkAllocationCallbacks *pAllocator,
                                                    VkDevice *pDevice) {
    Instance *instance = instance_of(physicalDevice);
    VkLayerDeviceCreateInfo *link = find_link(pCreateInfo, VK_LAYER_LINK_INFO);
    if (!instance || !link)
        return VK_ERROR_INITIALIZATION_FAILED;
    Device *device = device_claim();
    if (!device)
        return VK_ERROR_OUT_OF_HOST_MEMORY;
    const VkLayerDeviceLink *next = link->u.pLayerInfo;
    link->u.pLayerInfo = next->pNext;
    device->instance = instance;
    device->physical_device = physicalDevice;
    device->next_proc = next->pfnNextGetDeviceProcAddr;

    Extensions extensions = {pCreateInfo->ppEnabledExtensionNames,
                             pCreateInfo->enabledExtensionCount};
    device->owner.outgrows_registry = extensions_has_unknown(&extensions);
    PFN_vkCreateDevice create =
        (PFN_vkCreateDevice)next->pfnNextGetInstanceProcAddr(instance->handle, "vkCreateDevice");
    VkResult result = create(physicalDevice, pCreateInfo, pAllocator, pDevice);
    if (result != VK_SUCCESS) {
        owner_release(&device->owner);
        return result;
    }
    device->handle = *pDevice;
    device->owner.scope = instance->owner.scope ? scope_open() : 0;
    dispatch_load_device(device);
    track_device(device, OS_CALLER());
    owner_set_handle(&device->owner, *pDevice);
    return VK_SUCCESS;
}

VKAPI_ATTR void VKAPI_CALL layer_vkDestroyDevice(VkDevice handle,
                                                 const VkAllocationCallbacks *pAllocator) {
    Device *device = handle ? device_of(handle) : NULL;
    if (!device)
        return;
    device->next.vkDestroyDevice(handle, pAllocator);
    scope_close(device->owner.scope, NULL, NULL);
    object_destroy(device->owner.object);
    owner_release(&device->owner);
}

void devices_abandon(const Instance *instance) {
    for (Owner *owner = atomic_get_pointer(&device_owners); owner; owner = owner->next) {
        if (!atomic_get_pointer(&owner->dispatch_key) || owner_device(owner)->instance != instance)
            continue;
        scope_close(owner->scope, NULL, NULL);
        /* It stays listed, and passes calls on, should the program go on to use it. */
        owner->scope = 0;
        owner->object = NULL;
        owner->outgrows_registry = true;
    }
}

static void retrieve_queue(Device *device, const void *caller, VkQueue queue, uint32_t family,
                           uint32_t index) {
    ObjectInfo info = owned_info(&device->owner, TYPE_VkQueue, pointer_bits(queue), caller);
    if (!queue || object_find(info.key))
        return;
    char detail[48];
    snprintf(detail, sizeof detail, "family %u, index %u", (unsigned)family, (unsigned)index);
    attribute_add_text(retrieve_object(device->owner.object, &info), CAPTURE_BLOCK_DETAIL, detail);
}

void after_vkGetDeviceQueue(Device *owner, const void *caller, VkDevice device,
                            uint32_t queueFamilyIndex, uint32_t queueIndex, VkQueue *pQueue) {
    retrieve_queue(owner, caller, *pQueue, queueFamilyIndex, queueIndex);
}

void after_vkGetDeviceQueue2(Device *owner, const void *caller, VkDevice device,
                             const VkDeviceQueueInfo2 *pQueueInfo, VkQueue *pQueue) {
    retrieve_queue(owner, caller, *pQueue, pQueueInfo->queueFamilyIndex, pQueueInfo->queueIndex);
}
