/* The hooks that create and destroy an instance. */
#include "base/say.h"
#include "track/attributes.h"
#include "track/scope.h"
#include "vulkan/adapters.h"
#include "vulkan/command_buffers.h"
#include "vulkan/debug_utils/messengers.h"
#include "vulkan/debug_utils/own_calls.h"
#include "vulkan/debug_utils/reports.h"
#include "vulkan/dispatch.h"
#include "vulkan/extensions.h"
#include "vulkan/gpu/backend.h"
#include "vulkan/gpu/faults/bindings.h"
#include "vulkan/gpu/features.h"
#include "vulkan/layer_settings.h"
#include "vulkan/lifetimes.h"
#include "vulkan/links.h"
#include "vulkan/types.h"

#include <stdlib.h>

static void forget_parent(void) {
    owners_stop_tracking();
    command_buffers_forget();
    own_calls_forget();
}

/* The loader, and layers and overlays that may stand above us. */
static const char *const loader_and_layers[] = {
    "libvulkan.so", "vulkan-1.dll", "libVkLayer",  "VkLayer",      "librenderdoc",
    "renderdoc.",   "libMangoHud",  "libvkbasalt", "steamoverlay", NULL,
};

static const TrackedApi vulkan_api = {.api = CAPTURE_API_VULKAN,
                                      .describe = types_describe,
                                      .forked = forget_parent,
                                      .modules_to_look_past = loader_and_layers};

static void start_tracking(Instance *instance, const VkInstanceCreateInfo *create_info,
                           const VkLayerInstanceLink *below) {
    layer_settings_load(&instance->settings, create_info);
    if (tracker_start(&vulkan_api, &instance->settings))
        atomic_set16(&instance->owner.scope, scope_open());
    if (instance->settings.log)
        objects_observe(report_event);
    /* The loader skips a missing layer in silence, and --fail-on errors would then pass with
     * nothing validated. */
    if (instance->settings.validate && !links_have_validation(below) &&
        capture_note_fault(CAPTURE_FAULT_NO_VALIDATION))
        say("warning: VK_LAYER_KHRONOS_validation is not loaded below gpunames; install it "
            "(Debian: vulkan-validationlayers) and use gpunames run --validate");
}

static VkResult create_below(Instance *instance, const VkInstanceCreateInfo *create_info,
                             const VkAllocationCallbacks *allocator, VkInstance *handle) {
    Extensions extensions = {.names = create_info->ppEnabledExtensionNames,
                             .count = create_info->enabledExtensionCount};
    instance->owner.outgrows_registry =
        extensions_has_unknown(&extensions) || !instance->owner.scope;
    instance->api_version =
        create_info->pApplicationInfo ? create_info->pApplicationInfo->apiVersion : 0;
    features_enable_for_instance(instance, &extensions);
    instance->has_properties_2 =
        extensions_has(&extensions, VK_KHR_GET_PHYSICAL_DEVICE_PROPERTIES_2_EXTENSION_NAME);
    VkInstanceCreateInfo below = *create_info;
    ChainCopy chain = {0};
    VkDebugUtilsMessengerCreateInfoEXT listener;
    if (extensions_add(&extensions, VK_EXT_DEBUG_UTILS_EXTENSION_NAME)) {
        messengers_chain(instance, &chain, &below.pNext, &listener);
    } else {
        instance->has_sought_listener = true;
        capture_note_fault(CAPTURE_FAULT_OUT_OF_MEMORY);
    }
    below.ppEnabledExtensionNames = extensions.names;
    below.enabledExtensionCount = extensions.count;
    PFN_vkCreateInstance create =
        (PFN_vkCreateInstance)instance->next_proc(NULL, "vkCreateInstance");
    VkResult result = create(&below, allocator, handle);
    chain_copy_free(&chain);
    free(extensions.copy);
    return result;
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

static void release(Instance *instance) {
    owner_close_scope(&instance->owner);
    messengers_free_all(instance);
    bindings_free(instance);
    owner_release(&instance->owner);
}

VKAPI_ATTR VkResult VKAPI_CALL layer_vkCreateInstance(const VkInstanceCreateInfo *pCreateInfo,
                                                      const VkAllocationCallbacks *pAllocator,
                                                      VkInstance *pInstance) {
    const VkLayerInstanceLink *below = links_take_for_instance(pCreateInfo);
    if (!below)
        return VK_ERROR_INITIALIZATION_FAILED;
    Instance *instance = instance_claim();
    if (!instance)
        return VK_ERROR_OUT_OF_HOST_MEMORY;
    instance->next_proc = below->pfnNextGetInstanceProcAddr;
    instance->next_physical_device_proc = below->pfnNextGetPhysicalDeviceProcAddr;
    if (pAllocator)
        instance->allocator = *pAllocator;
    instance->is_in_transition = true;
    start_tracking(instance, pCreateInfo, below);
    VkResult result = create_below(instance, pCreateInfo, pAllocator, pInstance);
    if (result != VK_SUCCESS) {
        release(instance);
        return result;
    }
    instance->handle = *pInstance;
    dispatch_load_instance(instance);
    owner_set_handle(&instance->owner, *pInstance);
    track_instance(instance, pCreateInfo->pApplicationInfo, OS_CALLER());
    if (instance->owner.scope)
        extensions_record_unknown(pCreateInfo->ppEnabledExtensionNames,
                                  pCreateInfo->enabledExtensionCount);
    atomic_set32(&instance->is_in_transition, false);
    return VK_SUCCESS;
}

static void wind_down_device(Device *device) {
    report_leaks(device->instance, &device->owner, "instance");
    gpu_stop(device, false);
}

/* For a device whose instance is destroyed first. Its state is kept, and passes calls down, in case
 * the program goes on using it. */
static void abandon_device(Device *device) {
    owner_close_scope(&device->owner);
    gpu_free(device);
    device->owner.object = NULL;
    device->owner.outgrows_registry = true;
}

VKAPI_ATTR void VKAPI_CALL layer_vkDestroyInstance(VkInstance handle,
                                                   const VkAllocationCallbacks *pAllocator) {
    Instance *instance = handle ? instance_of(handle) : NULL;
    if (!instance)
        return;
    Owner *owner = &instance->owner;
    messengers_stop_listening(instance);
    bindings_stop_listening(instance);
    atomic_set32(&instance->is_in_transition, true);
    devices_visit(instance, wind_down_device);
    report_leaks(instance, owner, "instance");
    instance->next.vkDestroyInstance(handle, pAllocator);
    devices_visit(instance, abandon_device);
    TrackedObject *object =
        object_begin_destroy(owned_key(owner, TYPE_VkInstance, pointer_bits(handle)));
    scope_empty(owner->scope);
    object_end_destroy(object);
    release(instance);
}

static void retrieve_physical_devices(Instance *instance, const void *caller,
                                      const VkPhysicalDevice *handles, uint32_t count) {
    messengers_start_listening(instance);
    for (uint32_t i = 0; handles && i < count; i++) {
        ObjectInfo info =
            owned_info(&instance->owner, TYPE_VkPhysicalDevice, pointer_bits(handles[i]), caller);
        retrieve_object(instance->owner.object, &info);
        adapters_add(instance, handles[i]);
    }
}

void after_vkEnumeratePhysicalDevices(Instance *owner, const void *caller, VkInstance instance,
                                      uint32_t *pPhysicalDeviceCount,
                                      VkPhysicalDevice *pPhysicalDevices) {
    retrieve_physical_devices(owner, caller, pPhysicalDevices, *pPhysicalDeviceCount);
}

void after_vkEnumeratePhysicalDeviceGroups(Instance *owner, const void *caller, VkInstance instance,
                                           uint32_t *pPhysicalDeviceGroupCount,
                                           VkPhysicalDeviceGroupProperties *groups) {
    for (uint32_t i = 0; groups && i < *pPhysicalDeviceGroupCount; i++)
        retrieve_physical_devices(owner, caller, groups[i].physicalDevices,
                                  groups[i].physicalDeviceCount);
}
