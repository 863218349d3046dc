#include "cli/commands/doctor_checks.h"
#include "cli/launch/installation.h"
#include "cli/launch/loader_settings.h"
#include "model/object.h"
#include "model/recording.h"
#include "os/host.h"
#include "os/process.h"

#define VK_NO_PROTOTYPES
#include <vulkan/vulkan_core.h>

#ifdef _WIN32
#define LOADER_LIBRARY "vulkan-1.dll"
#else
#define LOADER_LIBRARY "libvulkan.so.1"
#endif

#define PROBE_NAME "gpunames doctor"
#define FUNCTION(instance, name) ((PFN_##name)get_proc(instance, #name))

enum {
    MAX_ADAPTERS = 32
};

static PFN_vkGetInstanceProcAddr get_proc;

static bool check_loader(Doctor *doctor) {
    Text problem = {0};
    get_proc = (PFN_vkGetInstanceProcAddr)os_library_function(LOADER_LIBRARY,
                                                              "vkGetInstanceProcAddr", &problem);
    if (!get_proc)
        doctor_report(doctor, "loader", HEALTH_FAILED,
                      "install the Vulkan loader (Debian: libvulkan1)", "%s",
                      must_string(&problem));
    text_free(&problem);
    if (!get_proc)
        return false;
    uint32_t version = VK_API_VERSION_1_0;
    if (FUNCTION(NULL, vkEnumerateInstanceVersion))
        FUNCTION(NULL, vkEnumerateInstanceVersion)(&version);
    doctor_report(doctor, "loader", HEALTH_OK, NULL, "Vulkan %u.%u.%u",
                  VK_API_VERSION_MAJOR(version), VK_API_VERSION_MINOR(version),
                  VK_API_VERSION_PATCH(version));
    return true;
}

static VkResult create_instance(VkInstance *instance) {
    const char *extension = VK_EXT_DEBUG_UTILS_EXTENSION_NAME;
    VkInstanceCreateInfo info = {.sType = VK_STRUCTURE_TYPE_INSTANCE_CREATE_INFO,
                                 .enabledExtensionCount = 1,
                                 .ppEnabledExtensionNames = &extension};
    return FUNCTION(NULL, vkCreateInstance)(&info, NULL, instance);
}

static uint32_t list_adapters(VkInstance instance, VkPhysicalDevice adapters[MAX_ADAPTERS]) {
    uint32_t count = MAX_ADAPTERS;
    return FUNCTION(instance, vkEnumeratePhysicalDevices)(instance, &count, adapters) < 0 ? 0
                                                                                          : count;
}

/* Appends advice about those of the variables that are set, or else the fallback. */
static void suspect_variables(Text *mend, const char *const *variables, const char *fallback) {
    for (Text value = {0}; *variables; variables++) {
        if (os_environment(*variables, &value))
            text_printf(mend, "%scheck or unset %s, which is \"%s\"", mend->length ? "; " : "",
                        *variables, value.bytes);
        text_free(&value);
    }
    if (!mend->length)
        text_append_string(mend, fallback);
}

static bool check_drivers(Doctor *doctor) {
    VkInstance instance;
    VkPhysicalDevice adapters[MAX_ADAPTERS];
    VkResult result = create_instance(&instance);
    uint32_t count = result == VK_SUCCESS ? list_adapters(instance, adapters) : 0;
    for (uint32_t i = 0; i < count; i++) {
        VkPhysicalDeviceProperties properties;
        FUNCTION(instance, vkGetPhysicalDeviceProperties)(adapters[i], &properties);
        doctor_report(doctor, "driver", HEALTH_OK, NULL, "%s, Vulkan %u.%u%s",
                      properties.deviceName, VK_API_VERSION_MAJOR(properties.apiVersion),
                      VK_API_VERSION_MINOR(properties.apiVersion),
                      properties.deviceType == VK_PHYSICAL_DEVICE_TYPE_CPU ? " (software)" : "");
    }
    if (result == VK_SUCCESS)
        FUNCTION(instance, vkDestroyInstance)(instance, NULL);
    if (count)
        return true;
    Text mend = {0};
    suspect_variables(&mend,
                      (const char *[]){"VK_DRIVER_FILES", "VK_ICD_FILENAMES",
                                       "VK_LOADER_DRIVERS_SELECT", "VK_LOADER_DRIVERS_DISABLE",
                                       "VK_INSTANCE_LAYERS", NULL},
                      "install a Vulkan driver (Debian: mesa-vulkan-drivers, which needs no GPU)");
    if (result == VK_SUCCESS)
        doctor_report(doctor, "driver", HEALTH_FAILED, must_string(&mend),
                      "no driver has a device");
    else
        doctor_report(doctor, "driver", HEALTH_FAILED, must_string(&mend),
                      "no driver works: vkCreateInstance returns %d", (int)result);
    text_free(&mend);
    return false;
}

/* Names a device, as a program would. */
static VkResult exercise_layer(void) {
    VkInstance instance;
    VkResult result = create_instance(&instance);
    if (result != VK_SUCCESS)
        return result;
    VkPhysicalDevice adapters[MAX_ADAPTERS];
    VkDeviceQueueCreateInfo queue = {.sType = VK_STRUCTURE_TYPE_DEVICE_QUEUE_CREATE_INFO,
                                     .queueCount = 1,
                                     .pQueuePriorities = &(float){1}};
    VkDeviceCreateInfo info = {.sType = VK_STRUCTURE_TYPE_DEVICE_CREATE_INFO,
                               .queueCreateInfoCount = 1,
                               .pQueueCreateInfos = &queue};
    VkDevice device;
    result = list_adapters(instance, adapters)
                 ? FUNCTION(instance, vkCreateDevice)(adapters[0], &info, NULL, &device)
                 : VK_ERROR_INITIALIZATION_FAILED;
    if (result == VK_SUCCESS) {
        VkDebugUtilsObjectNameInfoEXT name = {
            .sType = VK_STRUCTURE_TYPE_DEBUG_UTILS_OBJECT_NAME_INFO_EXT,
            .objectType = VK_OBJECT_TYPE_DEVICE,
            .objectHandle = (uintptr_t)device,
            .pObjectName = PROBE_NAME};
        FUNCTION(instance, vkSetDebugUtilsObjectNameEXT)(device, &name);
        FUNCTION(instance, vkDestroyDevice)(device, NULL);
    }
    FUNCTION(instance, vkDestroyInstance)(instance, NULL);
    return result;
}

/* Reading the trial capture also removes its files. */
static bool capture_has_probe(const char *folder) {
    Recording recording;
    bool found = false;
    recording_open(&recording, folder, 0);
    for (size_t at = 0; at < recording.processes.count; at++) {
        const Process *process = recording.processes.items[at];
        for (size_t i = 0; i < process->objects.count; i++) {
            const char *name = process->objects.items[i].name;
            found |= name && strcmp(name, PROBE_NAME) == 0;
        }
        os_file_remove(process->path);
    }
    recording_free(&recording);
    return found;
}

/* Returns whether the loader's settings explain why nothing was recorded. */
static bool check_loader_settings(Doctor *doctor, bool has_recorded) {
    Text problem = {0};
    Text mend = {0};
    Exclusion exclusion = loader_settings_check(NULL, &problem, &mend);
    bool is_the_cause = exclusion == EXCLUDES_THE_PROGRAM && !has_recorded;
    if (is_the_cause)
        doctor_report(doctor, "layer", HEALTH_FAILED, must_string(&mend), "%s",
                      must_string(&problem));
    else if (exclusion != EXCLUDES_NONE)
        doctor_report(doctor, "loader", HEALTH_NOTE, must_string(&mend),
                      "with a loader that reads it, %s", must_string(&problem));
    text_free(&problem);
    text_free(&mend);
    return is_the_cause;
}

static void check_recording(Doctor *doctor, const char *folder) {
    VkResult result = exercise_layer();
    bool has_recorded = capture_has_probe(folder);
    if (check_loader_settings(doctor, has_recorded))
        return;
    Text text = {0};
    if (has_recorded) {
        installation_find(GPUNAMES_LAYER_FILE, &text);
        doctor_report(doctor, "layer", HEALTH_OK, NULL, "%s recorded a named device",
                      must_string(&text));
    } else if (os_library_function("ntdll.dll", "wine_get_version", &text)) {
        doctor_report(doctor, "layer", HEALTH_NOTE,
                      "record Vulkan programs with the Linux gpunames",
                      "Wine loads no Windows layers");
    } else {
        text_clear(&text);
        suspect_variables(
            &text, (const char *[]){"GPUNAMES_DISABLE", NULL},
            "run VK_LOADER_DEBUG=error,layer gpunames doctor for the loader's reason; "
            "it ignores our layer in programs with raised privileges");
        doctor_report(doctor, "layer", HEALTH_FAILED, must_string(&text),
                      result == VK_SUCCESS ? "the loader did not load " LAYER_NAME
                                           : "no device can be made with " LAYER_NAME);
    }
    text_free(&text);
}

static void check_drivers_and_layer(Doctor *doctor) {
    Text folder = {0};
    Text problem = {0};
    os_temporary_folder(&folder);
    text_printf(&folder, "/gpunames-doctor-%u", os_process_id());
    bool has_folder = os_folder_make_new(must_string(&folder));
    if (!has_folder)
        text_printf(&problem, "cannot make %s for a trial capture: %s", folder.bytes,
                    os_error_text());
    /* Where the layer is always on, it starts to record with the first instance. */
    os_environment_set("GPUNAMES_OUTPUT", folder.bytes);
    if (check_drivers(doctor)) {
        if (has_folder && installation_enable_layer(NULL, &problem))
            check_recording(doctor, folder.bytes);
        else
            doctor_report(doctor, "layer", HEALTH_FAILED,
                          has_folder ? "install gpunames again" : "set TMPDIR to a folder of yours",
                          "%s", must_string(&problem));
    }
    if (has_folder)
        os_folder_remove(folder.bytes);
    text_free(&folder);
    text_free(&problem);
}

static void check_validation(Doctor *doctor) {
    uint32_t count = 0;
    FUNCTION(NULL, vkEnumerateInstanceLayerProperties)(&count, NULL);
    VkLayerProperties *layers = must_allocate(count, sizeof *layers);
    FUNCTION(NULL, vkEnumerateInstanceLayerProperties)(&count, layers);
    uint32_t at = 0;
    while (at < count && strcmp(layers[at].layerName, VALIDATION_NAME) != 0)
        at++;
    if (at < count)
        doctor_report(doctor, "validation", HEALTH_OK, NULL, VALIDATION_NAME " %u.%u.%u",
                      VK_API_VERSION_MAJOR(layers[at].specVersion),
                      VK_API_VERSION_MINOR(layers[at].specVersion),
                      VK_API_VERSION_PATCH(layers[at].specVersion));
    else
        doctor_report(doctor, "validation", HEALTH_NOTE,
                      "install it (Debian: vulkan-validationlayers)",
                      "--validate needs " VALIDATION_NAME ", which is not there");
    free(layers);
}

void doctor_check_vulkan(Doctor *doctor) {
    if (!check_loader(doctor))
        return;
    check_drivers_and_layer(doctor);
    check_validation(doctor);
}
