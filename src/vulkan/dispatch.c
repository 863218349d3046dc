/* The loader's layer interface, version 2: negotiation and the proc-address functions. */
#include "vulkan/dispatch.h"

#include <stdlib.h>

#ifdef _WIN32
#define LAYER_EXPORT /* See exports.def: the Vulkan header has no dllexport. */
#else
#define LAYER_EXPORT __attribute__((visibility("default")))
#endif

enum {
    LAYER_INTERFACE_VERSION = 2
};

static void set_entry(void *table, const RegistryCommand *command, PFN_vkVoidFunction function) {
    memcpy((char *)table + command->offset, &function, sizeof function);
}

void dispatch_load_instance(Instance *instance) {
    for (size_t i = 0; i < registry_commands_count; i++) {
        const RegistryCommand *command = &registry_commands[i];
        if (command->level != LEVEL_DEVICE)
            set_entry(&instance->next, command,
                      instance->next_proc(instance->handle, command->name));
    }
}

void dispatch_load_device(Device *device) {
    for (size_t i = 0; i < registry_commands_count; i++) {
        const RegistryCommand *command = &registry_commands[i];
        if (command->level == LEVEL_DEVICE &&
            (command->offer <= OFFER_IF_BELOW || device->widest_offer > OFFER_IF_BELOW))
            set_entry(&device->next, command, device->next_proc(device->handle, command->name));
    }
}

static int compare_command(const void *name, const void *command) {
    return strcmp(name, ((const RegistryCommand *)command)->name);
}

static const RegistryCommand *find_hooked(const char *name) {
    const RegistryCommand *command = bsearch(name, registry_commands, registry_commands_count,
                                             sizeof *registry_commands, compare_command);
    return command && command->hook ? command : NULL;
}

/* A command that is not hooked costs nothing, because the program gets the next layer's pointer. */
static PFN_vkVoidFunction choose(const RegistryCommand *command, CommandOffer widest,
                                 PFN_vkVoidFunction below) {
    return command && command->offer <= widest && (below || command->offer == OFFER_ALWAYS)
               ? command->hook
               : below;
}

static VKAPI_ATTR PFN_vkVoidFunction VKAPI_CALL get_device_proc(VkDevice handle, const char *name) {
    if (strcmp(name, "vkGetDeviceProcAddr") == 0)
        return (PFN_vkVoidFunction)get_device_proc;
    const Device *device = handle ? device_of(handle) : NULL;
    if (!device)
        return NULL;
    const RegistryCommand *command = find_hooked(name);
    return choose(command && command->level == LEVEL_DEVICE ? command : NULL, device->widest_offer,
                  device->next_proc(handle, name));
}

static VKAPI_ATTR PFN_vkVoidFunction VKAPI_CALL get_physical_device_proc(VkInstance handle,
                                                                         const char *name) {
    const Instance *instance = handle ? instance_of(handle) : NULL;
    if (!instance || !instance->next_physical_device_proc)
        return NULL;
    const RegistryCommand *command = find_hooked(name);
    return choose(command && command->level == LEVEL_PHYSICAL_DEVICE ? command : NULL,
                  OFFER_IF_BELOW, instance->next_physical_device_proc(handle, name));
}

VKAPI_ATTR PFN_vkVoidFunction VKAPI_CALL dispatch_instance_proc(VkInstance handle,
                                                                const char *name) {
    if (strcmp(name, "vkGetInstanceProcAddr") == 0)
        return (PFN_vkVoidFunction)dispatch_instance_proc;
    if (strcmp(name, "vkGetDeviceProcAddr") == 0)
        return (PFN_vkVoidFunction)get_device_proc;
    if (strcmp(name, "vk_layerGetPhysicalDeviceProcAddr") == 0)
        return (PFN_vkVoidFunction)get_physical_device_proc;
    if (strcmp(name, "vkCreateInstance") == 0)
        return (PFN_vkVoidFunction)layer_vkCreateInstance;
    const Instance *instance = handle ? instance_of(handle) : NULL;
    return choose(find_hooked(name), OFFER_IF_BELOW,
                  instance ? instance->next_proc(handle, name) : NULL);
}

LAYER_EXPORT VKAPI_ATTR VkResult VKAPI_CALL
vkNegotiateLoaderLayerInterfaceVersion(VkNegotiateLayerInterface *pVersionStruct) {
    if (!pVersionStruct || pVersionStruct->sType != LAYER_NEGOTIATE_INTERFACE_STRUCT ||
        pVersionStruct->loaderLayerInterfaceVersion < LAYER_INTERFACE_VERSION)
        return VK_ERROR_INITIALIZATION_FAILED;
    pVersionStruct->loaderLayerInterfaceVersion = LAYER_INTERFACE_VERSION;
    pVersionStruct->pfnGetInstanceProcAddr = dispatch_instance_proc;
    pVersionStruct->pfnGetDeviceProcAddr = get_device_proc;
    pVersionStruct->pfnGetPhysicalDeviceProcAddr = get_physical_device_proc;
    return VK_SUCCESS;
}
