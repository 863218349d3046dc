/* The hooks that create and destroy a device. */
#include "track/attributes.h"
#include "track/memory.h"
#include "track/scope.h"
#include "vulkan/adapters.h"
#include "vulkan/budgets.h"
#include "vulkan/debug_utils/messengers.h"
#include "vulkan/debug_utils/own_calls.h"
#include "vulkan/debug_utils/reports.h"
#include "vulkan/dispatch.h"
#include "vulkan/frames/boundaries.h"
#include "vulkan/gpu/backend.h"
#include "vulkan/gpu/features.h"
#include "vulkan/lifetimes.h"
#include "vulkan/links.h"
#include "vulkan/newer.h"
#include "vulkan/types.h"

#include <stdlib.h>

static void define_heaps(Device *device, const char *adapter) {
    device->instance->next.vkGetPhysicalDeviceMemoryProperties(device->physical_device,
                                                               &device->memory);
    uint32_t twin = adapters_twin_number(device->instance, device->physical_device);
    for (uint32_t i = 0; i < device->memory.memoryHeapCount; i++) {
        const VkMemoryHeap *heap = &device->memory.memoryHeaps[i];
        bool is_local = heap->flags & VK_MEMORY_HEAP_DEVICE_LOCAL_BIT;
        device->capture_heaps[i] = memory_define_heap(adapter, twin, i, heap->size,
                                                      is_local ? CAPTURE_HEAP_DEVICE_LOCAL : 0);
    }
}

static void read_queue_families(Device *device) {
    PFN_vkGetPhysicalDeviceQueueFamilyProperties read =
        device->instance->next.vkGetPhysicalDeviceQueueFamilyProperties;
    uint32_t count = 0;
    read(device->physical_device, &count, NULL);
    count = count < MAX_QUEUE_FAMILIES ? count : MAX_QUEUE_FAMILIES;
    read(device->physical_device, &count, device->families);
}

static void check_version(Device *device, uint32_t device_version) {
    uint32_t wanted = device->instance->api_version;
    uint32_t minor = VK_API_VERSION_MINOR(wanted < device_version ? wanted : device_version);
    if (minor <= NEWER_MINOR_VERSION || minor <= VK_API_VERSION_MINOR(VK_HEADER_VERSION_COMPLETE))
        return;
    device->owner.outgrows_registry = true;
    char name[32];
    snprintf(name, sizeof name, "Vulkan 1.%u", (unsigned)minor);
    if (device->owner.scope)
        types_record_unknown(name);
}

static void track_device(Device *device, const void *caller) {
    const Owner *instance = &device->instance->owner;
    VkPhysicalDeviceProperties properties;
    device->instance->next.vkGetPhysicalDeviceProperties(device->physical_device, &properties);
    define_heaps(device, properties.deviceName);
    budgets_start(device, properties.apiVersion);
    device->needs_balanced_labels = adapters_has_mesa_before(
        device->instance, device->physical_device, VK_MAKE_API_VERSION(0, 24, 1, 0));
    /* Of Mesa's drivers, only old lavapipe gives a version below 1. */
    device->breaks_on_named_layouts =
        device->owner.auto_names &&
        adapters_has_mesa_before(device->instance, device->physical_device,
                                 VK_MAKE_API_VERSION(0, 1, 0, 0));

    ObjectInfo info =
        owned_info(instance, TYPE_VkPhysicalDevice, pointer_bits(device->physical_device), caller);
    uint64_t parent = object_id(retrieve_object(instance->object, &info));
    info = owned_info(instance, TYPE_VkDevice, pointer_bits(device->handle), caller);
    info.parent = parent;
    device->owner.object = object_create(&info);
    device->owner.id = object_id(device->owner.object);
    attribute_add_text(device->owner.object, CAPTURE_BLOCK_DETAIL, properties.deviceName);
    adapters_note_driver(device->instance, device->physical_device, device->owner.object);
    device->owner.outgrows_registry |= instance->outgrows_registry;
    check_version(device, properties.apiVersion);
}

/* The layer offers these extensions itself, so the driver may not know them. */
static void remove_added_extensions(const DeviceExtensions *offered, Extensions *extensions) {
    extensions_remove(extensions, VK_EXT_DEBUG_MARKER_EXTENSION_NAME);
    if (!device_extensions_has(offered, VK_EXT_TOOLING_INFO_EXTENSION_NAME))
        extensions_remove(extensions, VK_EXT_TOOLING_INFO_EXTENSION_NAME);
}

/* With it, the driver tells whether a pipeline came from a cache. Vulkan 1.3 always has it. */
static void enable_creation_feedback(Device *device, const DeviceExtensions *offered,
                                     Extensions *extensions) {
    static const char name[] = VK_EXT_PIPELINE_CREATION_FEEDBACK_EXTENSION_NAME;
    VkPhysicalDeviceProperties properties;
    device->instance->next.vkGetPhysicalDeviceProperties(device->physical_device, &properties);
    device->has_creation_feedback =
        extensions_has(extensions, name) || (properties.apiVersion >= VK_API_VERSION_1_3 &&
                                             device->instance->api_version >= VK_API_VERSION_1_3);
    if (device->has_creation_feedback || !device->instance->owner.scope ||
        !device_extensions_has(offered, name))
        return;
    own_extension_add(device, name);
    device->has_creation_feedback = extensions_add(extensions, name);
}

static VkResult create_below(Device *device, const VkLayerDeviceLink *next,
                             const VkDeviceCreateInfo *create_info,
                             const VkAllocationCallbacks *allocator, GpuFeatures *features,
                             VkDevice *handle) {
    Extensions extensions = {.names = create_info->ppEnabledExtensionNames,
                             .count = create_info->enabledExtensionCount};
    device->owner.outgrows_registry = extensions_has_unknown(&extensions);
    VkDeviceCreateInfo below = *create_info;
    ChainCopy chain = {0};
    DeviceExtensions offered;
    TrackerThread *thread = device->instance->owner.scope ? own_calls_begin() : NULL;
    device_extensions_list(device->instance, device->physical_device, &offered);
    own_calls_end(thread);
    remove_added_extensions(&offered, &extensions);
    boundaries_enable(device, &offered, &below, &extensions, &chain);
    features_enable(features, device, &below, &extensions, &chain);
    enable_creation_feedback(device, &offered, &extensions);
    free(offered.items);
    below.ppEnabledExtensionNames = extensions.names;
    below.enabledExtensionCount = extensions.count;
    messengers_start_listening(device->instance);
    PFN_vkCreateDevice create = (PFN_vkCreateDevice)next->pfnNextGetInstanceProcAddr(
        device->instance->handle, "vkCreateDevice");
    VkResult result = create(device->physical_device, &below, allocator, handle);
    chain_copy_free(&chain);
    free(extensions.copy);
    return result;
}

VKAPI_ATTR VkResult VKAPI_CALL layer_vkCreateDevice(VkPhysicalDevice physicalDevice,
                                                    const VkDeviceCreateInfo *pCreateInfo,
                                                    const VkAllocationCallbacks *pAllocator,
                                                    VkDevice *pDevice) {
    Instance *instance = instance_of(physicalDevice);
    const VkLayerDeviceLink *next = links_take_for_device(pCreateInfo);
    if (!instance || !next)
        return VK_ERROR_INITIALIZATION_FAILED;
    Device *device = device_claim();
    if (!device)
        return VK_ERROR_OUT_OF_HOST_MEMORY;
    device->instance = instance;
    device->physical_device = physicalDevice;
    device->next_proc = next->pfnNextGetDeviceProcAddr;

    read_queue_families(device);
    GpuFeatures features;
    VkResult result = create_below(device, next, pCreateInfo, pAllocator, &features, pDevice);
    if (result != VK_SUCCESS) {
        own_calls_forget_device(device);
        owner_release(&device->owner);
        return result;
    }
    device->handle = *pDevice;
    atomic_set16(&device->owner.scope, instance->owner.scope ? scope_open() : 0);
    device->owner.outgrows_registry |= !device->owner.scope;
    device->owner.auto_names = instance->settings.auto_name;
    dispatch_load_device(device);
    track_device(device, OS_CALLER());
    if (device->owner.scope)
        extensions_record_unknown(pCreateInfo->ppEnabledExtensionNames,
                                  pCreateInfo->enabledExtensionCount);
    gpu_start(device, &features, links_loader_data_setter(pCreateInfo));
    owner_set_handle(&device->owner, *pDevice);
    return VK_SUCCESS;
}

VKAPI_ATTR void VKAPI_CALL layer_vkDestroyDevice(VkDevice handle,
                                                 const VkAllocationCallbacks *pAllocator) {
    Device *device = handle ? device_of(handle) : NULL;
    if (!device)
        return;
    report_leaks(device->instance, &device->owner, "device");
    gpu_stop(device, true);
    device->next.vkDestroyDevice(handle, pAllocator);
    owner_close_scope(&device->owner);
    gpu_free(device);
    object_destroy(device->owner.object);
    owner_release(&device->owner);
}

void devices_visit(Instance *instance, void (*visit)(Device *device)) {
    for (Owner *owner = atomic_get_pointer(&device_owners); owner; owner = owner->next)
        if (owner_is_device_of(owner, instance))
            visit(owner_device(owner));
}
