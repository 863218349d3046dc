/* The loader's interface, two physical devices that are alike, and devices. */
#include "driver.h"

const VkQueueFamilyProperties fake_families[FAKE_FAMILY_COUNT] = {
    {VK_QUEUE_GRAPHICS_BIT | VK_QUEUE_COMPUTE_BIT | VK_QUEUE_TRANSFER_BIT | VK_QUEUE_PROTECTED_BIT,
     2, 64},
    [FAKE_SPARSE_FAMILY] = {VK_QUEUE_SPARSE_BINDING_BIT, 1},
    [FAKE_TRANSFER_FAMILY] = {VK_QUEUE_TRANSFER_BIT, 1, 64},
    [FAKE_FEW_BITS_FAMILY] = {VK_QUEUE_COMPUTE_BIT, 1, 27},
    [FAKE_NO_BITS_FAMILY] = {VK_QUEUE_COMPUTE_BIT, 1, 0},
};

enum {

    MAX_QUEUES = 2
};

typedef struct Instance {
    VK_LOADER_DATA loader;
    VK_LOADER_DATA physical_devices[2];
} Instance;

typedef struct Device {
    VK_LOADER_DATA loader;
    VK_LOADER_DATA queues[FAKE_FAMILY_COUNT][MAX_QUEUES];
    FakeEnabled enabled;
} Device;

bool fake_option(const char *word) {
    const char *options = getenv("FAKE_DRIVER");
    return options && strstr(options, word);
}

const void *fake_find(const void *next, uint32_t type) {
    const VkBaseInStructure *item = next;
    while (item && (uint32_t)item->sType != type)
        item = item->pNext;
    return item;
}

const FakeEnabled *fake_enabled(VkDevice device) {
    return &((const Device *)device)->enabled;
}

void *fake_dispatchable(size_t size) {
    void *object = calloc(1, size);
    if (!object)
        abort();
    set_loader_magic_value(object);
    return object;
}

VkResult fake_enumerate(const void *items, uint32_t count, size_t size, uint32_t *wanted,
                        void *out) {
    if (!out || *wanted > count)
        *wanted = count;
    if (out)
        memcpy(out, items, *wanted * size);
    return *wanted < count ? VK_INCOMPLETE : VK_SUCCESS;
}

static VkResult instance_version(uint32_t *version) {
    *version = VK_API_VERSION_1_3;
    return VK_SUCCESS;
}

static VkResult instance_extensions(const char *layer, uint32_t *count,
                                    VkExtensionProperties *out) {
    static const VkExtensionProperties all[] = {
        {"VK_KHR_surface", 1}, {"VK_EXT_headless_surface", 1}, {"VK_EXT_debug_utils", 2}};
    return fake_enumerate(all, fake_option("talks") ? 3 : 2, sizeof *all, count, out);
}

static VkResult device_extensions(VkPhysicalDevice physical, const char *layer, uint32_t *count,
                                  VkExtensionProperties *out) {
    const char *const names[] = {
        "VK_KHR_swapchain",
        "VK_KHR_deferred_host_operations",
        "VK_KHR_ray_tracing_pipeline",
        FAKE_FUTURE_EXTENSION,
        "VK_EXT_host_query_reset",
        "VK_EXT_calibrated_timestamps",
        "VK_AMD_device_coherent_memory",
        fake_option("reports") ? "VK_KHR_device_fault" : "VK_EXT_device_fault",
        fake_option("markers") ? "VK_AMD_buffer_marker" : NULL,
        fake_option("budget") ? "VK_EXT_memory_budget" : NULL,
        fake_option("bindings") ? "VK_EXT_device_address_binding_report" : NULL,
        fake_option("checkpoints") ? "VK_NV_device_diagnostic_checkpoints" : NULL,
    };
    VkExtensionProperties all[sizeof names / sizeof *names];
    uint32_t offered = 0;
    for (size_t i = 0; i < sizeof names / sizeof *names; i++) {
        if (!names[i])
            continue;
        all[offered].specVersion = 1;
        snprintf(all[offered++].extensionName, VK_MAX_EXTENSION_NAME_SIZE, "%s", names[i]);
    }
    return fake_enumerate(all, offered, sizeof *all, count, out);
}

static VkResult create_instance(const VkInstanceCreateInfo *info, const void *allocator,
                                Instance **instance) {
    *instance = fake_dispatchable(sizeof **instance);
    set_loader_magic_value(&(*instance)->physical_devices[0]);
    set_loader_magic_value(&(*instance)->physical_devices[1]);
    return VK_SUCCESS;
}

static void destroy_dispatchable(void *object, const void *allocator) {
    free(object);
}

static VkResult physical_devices(Instance *instance, uint32_t *count, VkPhysicalDevice *out) {
    void *both[] = {&instance->physical_devices[0], &instance->physical_devices[1]};
    return fake_enumerate(both, 2, sizeof *both, count, out);
}

static void properties(VkPhysicalDevice physical, VkPhysicalDeviceProperties *out) {
    *out = (VkPhysicalDeviceProperties){VK_API_VERSION_1_3, .deviceName = "Fake GPU",
                                        .limits.timestampPeriod = FAKE_NS_PER_TICK};
}

static void queue_families(VkPhysicalDevice physical, uint32_t *count,
                           VkQueueFamilyProperties *out) {
    fake_enumerate(fake_families,
                   fake_option("families") ? FAKE_FAMILY_COUNT : FAKE_TRANSFER_FAMILY,
                   sizeof *fake_families, count, out);
}

static void memory_properties(VkPhysicalDevice physical, VkPhysicalDeviceMemoryProperties *out) {
    *out = (VkPhysicalDeviceMemoryProperties){
        2,
        {{VK_MEMORY_PROPERTY_DEVICE_LOCAL_BIT, 0},
         {VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT | VK_MEMORY_PROPERTY_HOST_COHERENT_BIT, 1}},
        2,
        {{1 << 30, VK_MEMORY_HEAP_DEVICE_LOCAL_BIT}, {1 << 28, 0}}};
    if (!fake_option("amd"))
        return;
    out->memoryTypes[2] = out->memoryTypes[1];
    out->memoryTypes[2].propertyFlags |= VK_MEMORY_PROPERTY_DEVICE_COHERENT_BIT_AMD;
    out->memoryTypes[FAKE_AMD_MEMORY_TYPE] = out->memoryTypes[2];
    out->memoryTypes[FAKE_AMD_MEMORY_TYPE].propertyFlags |= VK_MEMORY_PROPERTY_HOST_CACHED_BIT;
    out->memoryTypeCount = FAKE_AMD_MEMORY_TYPE + 1;
}

/* Each heap's budget is half of it. */
static void memory_properties_2(VkPhysicalDevice physical, VkPhysicalDeviceMemoryProperties2 *out) {
    VkPhysicalDeviceMemoryBudgetPropertiesEXT *budgets = out->pNext;
    FAKE_REQUIRE(!budgets || fake_option("budget"));
    memory_properties(physical, &out->memoryProperties);
    for (uint32_t i = 0; budgets && i < out->memoryProperties.memoryHeapCount; i++)
        budgets->heapBudget[i] = out->memoryProperties.memoryHeaps[i].size / 2;
}

static VkResult time_domains(VkPhysicalDevice physical, uint32_t *count, VkTimeDomainEXT *out) {
    VkTimeDomainEXT domain =
        fake_option("calibrates") ? VK_TIME_DOMAIN_DEVICE_EXT : VK_TIME_DOMAIN_CLOCK_MONOTONIC_EXT;
    return fake_enumerate(&domain, 1, sizeof domain, count, out);
}

/* For what the loader insists on and no test reads. */
static VkResult unused(void) {
    return VK_SUCCESS;
}

static VkResult create_device(VkPhysicalDevice physical, const VkDeviceCreateInfo *info,
                              const void *allocator, Device **device) {
    *device = fake_dispatchable(sizeof **device);
    const VkPhysicalDeviceVulkan12Features *core =
        fake_find(info->pNext, VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_2_FEATURES);
    const VkPhysicalDeviceCoherentMemoryFeaturesAMD *amd =
        fake_find(info->pNext, VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_COHERENT_MEMORY_FEATURES_AMD);
    const VkPhysicalDeviceAddressBindingReportFeaturesEXT *bindings = fake_find(
        info->pNext, VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_ADDRESS_BINDING_REPORT_FEATURES_EXT);
    const FakeFaultFeatures *reports = fake_find(info->pNext, FAKE_FAULT_FEATURES);
    (*device)->enabled = (FakeEnabled){.queues = info->queueCreateInfoCount > 0,
                                       .bindings = bindings && bindings->reportAddressBinding,
                                       .fault_reports = reports && reports->device_fault,
                                       .addresses = core && core->bufferDeviceAddress,
                                       .coherent_memory = amd && amd->deviceCoherentMemory};
    for (int family = 0; family < FAKE_FAMILY_COUNT; family++)
        for (int i = 0; i < MAX_QUEUES; i++)
            set_loader_magic_value(&(*device)->queues[family][i]);
    return VK_SUCCESS;
}

static void get_queue(Device *device, uint32_t family, uint32_t index, void **queue) {
    *queue = &device->queues[family][index];
}

static void get_queue_2(Device *device, const VkDeviceQueueInfo2 *info, void **queue) {
    get_queue(device, info->queueFamilyIndex, info->queueIndex, queue);
}

static PFN_vkVoidFunction find_function(void *owner, const char *name);

static const FakeFunction instance_functions[] = {
    FAKE(vkGetDeviceProcAddr, find_function),
    FAKE(vkEnumerateInstanceVersion, instance_version),
    FAKE(vkEnumerateInstanceExtensionProperties, instance_extensions),
    FAKE(vkEnumerateDeviceExtensionProperties, device_extensions),
    FAKE(vkCreateInstance, create_instance),
    FAKE(vkDestroyInstance, destroy_dispatchable),
    FAKE(vkEnumeratePhysicalDevices, physical_devices),
    FAKE(vkGetPhysicalDeviceProperties, properties),
    FAKE(vkGetPhysicalDeviceQueueFamilyProperties, queue_families),
    FAKE(vkGetPhysicalDeviceMemoryProperties, memory_properties),
    FAKE(vkGetPhysicalDeviceMemoryProperties2, memory_properties_2),
    FAKE(vkGetPhysicalDeviceCalibrateableTimeDomainsEXT, time_domains),
    FAKE(vkGetPhysicalDeviceFeatures, unused),
    FAKE(vkGetPhysicalDeviceFormatProperties, unused),
    FAKE(vkGetPhysicalDeviceImageFormatProperties, unused),
    FAKE(vkGetPhysicalDeviceSparseImageFormatProperties, unused),
    FAKE(vkCreateDevice, create_device),
    FAKE(vkDestroyDevice, destroy_dispatchable),
    FAKE(vkGetDeviceQueue, get_queue),
    FAKE(vkGetDeviceQueue2, get_queue_2),
    {NULL},
};

static PFN_vkVoidFunction find_function(void *owner, const char *name) {
    const FakeFunction *tables[] = {
        fake_option("mesa") ? fake_mesa_functions : instance_functions,
        instance_functions,
        fake_option("bindings") ? fake_binding_functions : instance_functions,
        fake_object_functions,
        fake_command_functions,
        fake_memory_functions,
        fake_queue_functions,
        fake_option("talks") ? fake_messenger_functions : instance_functions};
    for (size_t i = 0; i < sizeof tables / sizeof(void *); i++)
        for (const FakeFunction *entry = tables[i]; entry->name; entry++)
            if (strcmp(entry->name, name) == 0)
                return entry->function;
    return NULL;
}

__attribute__((visibility("default"))) PFN_vkVoidFunction
vk_icdGetInstanceProcAddr(VkInstance instance, const char *pName) {
    return find_function(instance, pName);
}

__attribute__((visibility("default"))) VkResult
vk_icdNegotiateLoaderICDInterfaceVersion(uint32_t *pVersion) {
    *pVersion = *pVersion < 5 ? *pVersion : 5;
    return VK_SUCCESS;
}
