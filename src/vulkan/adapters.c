#include "vulkan/adapters.h"
#include "capture/format_gpu.h"
#include "os/process.h"
#include "track/attributes.h"
#include "vulkan/debug_utils/own_calls.h"
#include "vulkan/extensions.h"

#include <stdlib.h>

/* Values of VkDriverId that are newer than the oldest headers that we build with. */
enum {
    DRIVER_MESA_NVK = 24,
    DRIVER_MESA_IMAGINATION = 25,
    DRIVER_MESA_HONEYKRISP = 26,
    DRIVER_MESA_KOSMICKRISP = 28,
};

enum {
    FIRST_MESA_WITH_LABELS = 21
};

static uint32_t position_locked(const Instance *instance, VkPhysicalDevice handle) {
    uint32_t at = 0;
    while (at < instance->adapter_count && instance->adapters[at].handle != handle)
        at++;
    return at;
}

void adapters_add(Instance *instance, VkPhysicalDevice handle) {
    VkPhysicalDeviceProperties properties;
    instance->next.vkGetPhysicalDeviceProperties(handle, &properties);
    uint64_t model = hash_bytes(properties.deviceName, strlen(properties.deviceName));
    os_lock(&instance->adapters_lock);
    uint32_t at = position_locked(instance, handle);
    if (at < MAX_ADAPTERS) {
        instance->adapters[at] = (Adapter){.handle = handle, .model = model};
        instance->adapter_count += at == instance->adapter_count;
    }
    os_unlock(&instance->adapters_lock);
}

uint32_t adapters_twin_number(Instance *instance, VkPhysicalDevice handle) {
    uint32_t number = 0;
    os_lock(&instance->adapters_lock);
    uint32_t at = position_locked(instance, handle);
    for (uint32_t i = 0; at < instance->adapter_count && i < at; i++)
        number += instance->adapters[i].model == instance->adapters[at].model;
    os_unlock(&instance->adapters_lock);
    return number;
}

static bool offers_driver_id(const Instance *instance, VkPhysicalDevice handle, uint32_t version) {
    if (version >= VK_API_VERSION_1_2)
        return true;
    DeviceExtensions list;
    device_extensions_list(instance, handle, &list);
    bool offers = device_extensions_has(&list, VK_KHR_DRIVER_PROPERTIES_EXTENSION_NAME);
    free(list.items);
    return offers;
}

/* All is 0 where asking for it would be invalid usage. */
static VkPhysicalDeviceDriverProperties driver_of(const Instance *instance, VkPhysicalDevice handle,
                                                  uint32_t device_version) {
    uint32_t version =
        device_version < instance->api_version ? device_version : instance->api_version;
    PFN_vkGetPhysicalDeviceProperties2 read =
        version >= VK_API_VERSION_1_1 ? instance->next.vkGetPhysicalDeviceProperties2
        : instance->has_properties_2  ? instance->next.vkGetPhysicalDeviceProperties2KHR
                                      : NULL;
    VkPhysicalDeviceDriverProperties driver = {
        .sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_DRIVER_PROPERTIES};
    VkPhysicalDeviceProperties2 properties = {
        .sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PROPERTIES_2, .pNext = &driver};
    TrackerThread *thread = instance->owner.scope ? own_calls_begin() : NULL;
    if (read && offers_driver_id(instance, handle, version))
        read(handle, &properties);
    own_calls_end(thread);
    return driver;
}

void adapters_note_driver(const Instance *instance, VkPhysicalDevice handle,
                          TrackedObject *device) {
    VkPhysicalDeviceProperties properties;
    instance->next.vkGetPhysicalDeviceProperties(handle, &properties);
    VkPhysicalDeviceDriverProperties driver = driver_of(instance, handle, properties.apiVersion);
    size_t name_length = strnlen(driver.driverName, sizeof driver.driverName);
    size_t info_length = strnlen(driver.driverInfo, sizeof driver.driverInfo);
    char text[sizeof driver.driverName + sizeof driver.driverInfo];
    memcpy(text, driver.driverName, name_length);
    memcpy(text + name_length, driver.driverInfo, info_length);
    CaptureDriver facts = {.vendor_id = properties.vendorID,
                           .device_id = properties.deviceID,
                           .version = properties.driverVersion,
                           .api_version = properties.apiVersion,
                           .driver_id = (uint32_t)driver.driverID,
                           .name_length = (uint32_t)name_length};
    attribute_add_with_data(device, &(Attribute){.kind = CAPTURE_BLOCK_DRIVER,
                                                 .head = &facts,
                                                 .head_size = sizeof facts,
                                                 .data = text,
                                                 .data_size = name_length + info_length,
                                                 .limit = sizeof text});
}

bool adapters_has_mesa_before(const Instance *instance, VkPhysicalDevice handle, uint32_t version) {
    VkPhysicalDeviceProperties properties;
    instance->next.vkGetPhysicalDeviceProperties(handle, &properties);
    if (properties.driverVersion >= version)
        return false;
    switch ((int)driver_of(instance, handle, properties.apiVersion).driverID) {
    case VK_DRIVER_ID_MESA_RADV:
    case VK_DRIVER_ID_INTEL_OPEN_SOURCE_MESA:
    case VK_DRIVER_ID_MESA_LLVMPIPE:
    case VK_DRIVER_ID_MESA_TURNIP:
    case VK_DRIVER_ID_MESA_V3DV:
    case VK_DRIVER_ID_MESA_PANVK:
    case VK_DRIVER_ID_MESA_VENUS:
    case VK_DRIVER_ID_MESA_DOZEN:
    case DRIVER_MESA_NVK:
    case DRIVER_MESA_IMAGINATION:
    case DRIVER_MESA_HONEYKRISP:
    case DRIVER_MESA_KOSMICKRISP:
        return true;
    case 0:
        /* A workaround does another driver no harm, so a version like Mesa's is enough. Old
         * lavapipe gives its version as 0.0.1. */
        return properties.vendorID == VK_VENDOR_ID_MESA ||
               VK_API_VERSION_MAJOR(properties.driverVersion) >= FIRST_MESA_WITH_LABELS;
    default:
        return false;
    }
}

/* The loader's wrapper has two pointers and a 64-bit number before the handle that it wraps. */
enum {
    WRAPPER_WORDS = 3 + sizeof(uint64_t) / sizeof(void *)
};

uint64_t adapters_unwrap_physical_device(uint64_t handle) {
    void *words[WRAPPER_WORDS];
    if (!os_memory_read((const void *)(uintptr_t)handle, words, sizeof words))
        return 0;
    const Instance *instance = words[0] ? instance_of(words) : NULL;
    for (size_t i = 1; instance && i < WRAPPER_WORDS; i++)
        if (owned_object(&instance->owner, TYPE_VkPhysicalDevice, pointer_bits(words[i])))
            return pointer_bits(words[i]);
    return 0;
}
