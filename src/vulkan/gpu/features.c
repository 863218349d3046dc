#include "vulkan/gpu/features.h"
#include "vulkan/debug_utils/own_calls.h"
#include "vulkan/gpu/faults/bindings.h"

#include <stdlib.h>

/* The device extensions that this file adds all need this instance extension, or Vulkan 1.1. */
void features_enable_for_instance(const Instance *instance, Extensions *extensions) {
    if ((instance->settings.gpu_time || instance->settings.breadcrumbs) &&
        instance->api_version < VK_API_VERSION_1_1)
        extensions_add(extensions, VK_KHR_GET_PHYSICAL_DEVICE_PROPERTIES_2_EXTENSION_NAME);
}

typedef struct Request {
    const Device *device;
    VkDeviceCreateInfo *info;
    Extensions *extensions;
    ChainCopy *chain;
    DeviceExtensions offered;
} Request;

static bool add_if_offered(Request *request, const char *name) {
    if (!device_extensions_has(&request->offered, name))
        return false;
    if (!extensions_has(request->extensions, name))
        own_extension_add(request->device, name);
    return extensions_add(request->extensions, name);
}

/* Sets the feature at `offset` in a structure that the program has chained. The change is made in a
 * copy, and the result is false if that copy cannot be made. */
static bool switch_on(Request *request, const void *given, size_t offset) {
    if (*(const VkBool32 *)((const char *)given + offset))
        return true;
    char *ours = chain_make_writable(request->chain, &request->info->pNext, given);
    if (ours)
        *(VkBool32 *)(void *)(ours + offset) = VK_TRUE;
    return ours != NULL;
}

/* Enables an extension and the first feature of its feature structure, which every driver with the
 * extension must support. `ours` is that structure, for a program that has not chained its own. */
static bool enable_feature(Request *request, const char *extension, void *ours) {
    VkBaseOutStructure *head = ours;
    if (!add_if_offered(request, extension))
        return false;
    const void *given = chain_find(request->info->pNext, head->sType);
    if (given)
        return switch_on(request, given, sizeof *head);
    head->pNext = (VkBaseOutStructure *)request->info->pNext;
    request->info->pNext = head;
    return true;
}

static bool enable_host_reset(Request *request, GpuFeatures *features) {
    const void *core =
        chain_find(request->info->pNext, VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_2_FEATURES);
    if (core)
        return switch_on(request, core, offsetof(VkPhysicalDeviceVulkan12Features, hostQueryReset));
    features->host_reset = (VkPhysicalDeviceHostQueryResetFeatures){
        .sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_HOST_QUERY_RESET_FEATURES,
        .hostQueryReset = VK_TRUE};
    return enable_feature(request, VK_EXT_HOST_QUERY_RESET_EXTENSION_NAME, &features->host_reset);
}

static bool enable_coherent_memory(Request *request, GpuFeatures *features) {
    const Device *device = request->device;
    VkPhysicalDeviceMemoryProperties memory;
    device->instance->next.vkGetPhysicalDeviceMemoryProperties(device->physical_device, &memory);
    VkMemoryPropertyFlags flags = 0;
    for (uint32_t i = 0; i < memory.memoryTypeCount; i++)
        flags |= memory.memoryTypes[i].propertyFlags;
    features->coherent_memory = (VkPhysicalDeviceCoherentMemoryFeaturesAMD){
        .sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_COHERENT_MEMORY_FEATURES_AMD,
        .deviceCoherentMemory = VK_TRUE};
    return flags & VK_MEMORY_PROPERTY_DEVICE_COHERENT_BIT_AMD &&
           enable_feature(request, VK_AMD_DEVICE_COHERENT_MEMORY_EXTENSION_NAME,
                          &features->coherent_memory);
}

/* Whether the program has enabled the extension, and the first feature of the structure. */
static bool program_enables(const VkDeviceCreateInfo *info, const Extensions *extensions,
                            const char *extension, int type) {
    const VkBaseInStructure *given = chain_find(info->pNext, (VkStructureType)type);
    return given && *(const VkBool32 *)(given + 1) && extensions_has(extensions, extension);
}

static FaultSource programs_fault_source(const VkDeviceCreateInfo *info,
                                         const Extensions *extensions) {
    if (program_enables(info, extensions, VK_EXT_DEVICE_FAULT_EXTENSION_NAME,
                        VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_FAULT_FEATURES_EXT))
        return FAULTS_FROM_INFO;
    return program_enables(info, extensions, NEWER_FAULT_EXTENSION, NEWER_FAULT_FEATURES)
               ? FAULTS_FROM_PROGRAM
               : FAULTS_UNKNOWN;
}

/* The older extension comes first, because a layer below may not know the newer. */
static FaultSource enable_faults(Request *request, GpuFeatures *features) {
    features->fault = (VkPhysicalDeviceFaultFeaturesEXT){
        .sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_FAULT_FEATURES_EXT, .deviceFault = VK_TRUE};
    if (enable_feature(request, VK_EXT_DEVICE_FAULT_EXTENSION_NAME, &features->fault))
        return FAULTS_FROM_INFO;
    features->fault_reports = (FaultReportFeatures){
        .base.sType = (VkStructureType)NEWER_FAULT_FEATURES, .device_fault = VK_TRUE};
    return enable_feature(request, NEWER_FAULT_EXTENSION, &features->fault_reports)
               ? FAULTS_FROM_REPORTS
               : FAULTS_UNKNOWN;
}

/* The reports are of use only with the address of a fault. */
static bool enable_bindings(Request *request, GpuFeatures *features) {
    const char *extension = VK_EXT_DEVICE_ADDRESS_BINDING_REPORT_EXTENSION_NAME;
    Instance *instance = request->device->instance;
    features->bindings = (VkPhysicalDeviceAddressBindingReportFeaturesEXT){
        .sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_ADDRESS_BINDING_REPORT_FEATURES_EXT,
        .reportAddressBinding = VK_TRUE};
    if (program_enables(request->info, request->extensions, extension, features->bindings.sType))
        atomic_set32(&instance->program_wants_bindings, true);
    return request->device->fault_source != FAULTS_UNKNOWN &&
           device_extensions_has(&request->offered, extension) &&
           bindings_start_listening(instance) &&
           enable_feature(request, extension, &features->bindings);
}

static bool calibrates_device_clock(const Device *device, const char *command) {
    const Instance *instance = device->instance;
    PFN_vkGetPhysicalDeviceCalibrateableTimeDomainsEXT list =
        (PFN_vkGetPhysicalDeviceCalibrateableTimeDomainsEXT)instance->next_proc(instance->handle,
                                                                                command);
    VkTimeDomainEXT domains[16];
    uint32_t count = sizeof domains / sizeof *domains;
    if (!list || list(device->physical_device, &count, domains) < 0)
        return false;
    while (count && domains[count - 1] != VK_TIME_DOMAIN_DEVICE_EXT)
        count--;
    return count > 0;
}

/* Returns the command that reads the device's clock, or NULL. */
static const char *enable_calibration(Request *request) {
    static const struct {
        const char *extension, *list, *read;
    } ways[] = {
        /* The older name first: a loader or layer below may not know the newer. */
        {.extension = "VK_EXT_calibrated_timestamps",
         .list = "vkGetPhysicalDeviceCalibrateableTimeDomainsEXT",
         .read = "vkGetCalibratedTimestampsEXT"},
        {.extension = "VK_KHR_calibrated_timestamps",
         .list = "vkGetPhysicalDeviceCalibrateableTimeDomainsKHR",
         .read = "vkGetCalibratedTimestampsKHR"},
    };
    for (size_t i = 0; i < sizeof ways / sizeof *ways; i++)
        if (device_extensions_has(&request->offered, ways[i].extension) &&
            calibrates_device_clock(request->device, ways[i].list) &&
            add_if_offered(request, ways[i].extension))
            return ways[i].read;
    return NULL;
}

static bool uses_buffer_addresses(const VkDeviceCreateInfo *info, bool is_group) {
    const VkPhysicalDeviceVulkan12Features *core =
        chain_find(info->pNext, VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_2_FEATURES);
    if (core && core->bufferDeviceAddress)
        return !is_group || core->bufferDeviceAddressMultiDevice;
    /* The core structure and the EXT one have the same members. */
    const VkPhysicalDeviceBufferDeviceAddressFeatures *own =
        chain_find(info->pNext, VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_BUFFER_DEVICE_ADDRESS_FEATURES);
    if (!own || !own->bufferDeviceAddress)
        own = chain_find(info->pNext,
                         VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_BUFFER_DEVICE_ADDRESS_FEATURES_EXT);
    return own && own->bufferDeviceAddress && (!is_group || own->bufferDeviceAddressMultiDevice);
}

static bool uses_dynamic_rendering(const VkDeviceCreateInfo *info) {
    const VkPhysicalDeviceVulkan13Features *core =
        chain_find(info->pNext, VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_3_FEATURES);
    const VkPhysicalDeviceDynamicRenderingFeatures *own =
        chain_find(info->pNext, VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_DYNAMIC_RENDERING_FEATURES);
    return (core && core->dynamicRendering) || (own && own->dynamicRendering);
}

/* Returns whether a queue has timestamps but no commands to reset and copy them with. */
static bool count_queues(GpuFeatures *features, const Device *device,
                         const VkDeviceCreateInfo *info) {
    bool needs_host_reset = false;
    for (uint32_t i = 0; i < info->queueCreateInfoCount; i++) {
        uint32_t family = info->pQueueCreateInfos[i].queueFamilyIndex;
        if (family >= MAX_QUEUE_FAMILIES)
            continue;
        features->queue_counts[family] += info->pQueueCreateInfos[i].queueCount;
        needs_host_reset |=
            device->families[family].timestampValidBits &&
            !(device->families[family].queueFlags & (VK_QUEUE_GRAPHICS_BIT | VK_QUEUE_COMPUTE_BIT));
    }
    return needs_host_reset;
}

void features_enable(GpuFeatures *features, Device *device, VkDeviceCreateInfo *info,
                     Extensions *extensions, ChainCopy *chain) {
    const Settings *settings = &device->instance->settings;
    const VkDeviceGroupDeviceCreateInfo *group =
        chain_find(info->pNext, VK_STRUCTURE_TYPE_DEVICE_GROUP_DEVICE_CREATE_INFO);
    *features = (GpuFeatures){.is_group = group && group->physicalDeviceCount > 1,
                              .has_queues = info->queueCreateInfoCount > 0};
    device->has_buffer_addresses = uses_buffer_addresses(info, features->is_group);
    /* An earlier vkCreateDevice that failed may have left extensions noted for this Device. */
    own_calls_forget_device(device);
    device->fault_source = programs_fault_source(info, extensions);
    device->widest_offer = OFFER_IF_BELOW;
    if ((!settings->gpu_time && !settings->breadcrumbs) || !features->has_queues ||
        !device->instance->owner.scope)
        return;
    device->has_dynamic_rendering = uses_dynamic_rendering(info);
    device->widest_offer = settings->passes                ? OFFER_IF_PASSES
                           : device->has_dynamic_rendering ? OFFER_IF_DEFERRING
                                                           : OFFER_IF_MARKING;
    Request request = {.device = device, .info = info, .extensions = extensions, .chain = chain};
    TrackerThread *thread = own_calls_begin();
    device_extensions_list(device->instance, device->physical_device, &request.offered);
    bool needs_host_reset = count_queues(features, device, info);
    if (settings->gpu_time) {
        features->calibration_command = enable_calibration(&request);
        features->has_host_reset = needs_host_reset && enable_host_reset(&request, features);
    }
    if (settings->breadcrumbs) {
        features->has_buffer_markers =
            add_if_offered(&request, VK_AMD_BUFFER_MARKER_EXTENSION_NAME);
        features->has_coherent_memory = enable_coherent_memory(&request, features);
        /* A program with checkpoints of its own would be handed ours, and take them for its own. */
        features->has_checkpoints =
            !features->has_buffer_markers &&
            !extensions_has(extensions, VK_NV_DEVICE_DIAGNOSTIC_CHECKPOINTS_EXTENSION_NAME) &&
            add_if_offered(&request, VK_NV_DEVICE_DIAGNOSTIC_CHECKPOINTS_EXTENSION_NAME);
        if (device->fault_source == FAULTS_UNKNOWN)
            device->fault_source = enable_faults(&request, features);
        device->reports_bindings = enable_bindings(&request, features);
    }
    own_calls_end(thread);
    free(request.offered.items);
}
