/* Stands in for the Windows loader, which Debian lacks: `negotiate LAYER_DLL` negotiates with the
 * layer, and creates and destroys an instance through it. */
#define VK_NO_PROTOTYPES
#include <vulkan/vk_layer.h>

#include <stdio.h>
#include <string.h>
#include <windows.h>

static VKAPI_ATTR VkResult VKAPI_CALL create_instance(const VkInstanceCreateInfo *info,
                                                      const VkAllocationCallbacks *allocator,
                                                      VkInstance *instance) {
    static void *dispatchable = &dispatchable;
    *instance = (VkInstance)&dispatchable;
    return VK_SUCCESS;
}

static VKAPI_ATTR void VKAPI_CALL destroy_instance(VkInstance instance,
                                                   const VkAllocationCallbacks *allocator) {
    puts("destroyed below");
}

static VKAPI_ATTR PFN_vkVoidFunction VKAPI_CALL get_below(VkInstance instance, const char *name) {
    if (strcmp(name, "vkCreateInstance") == 0)
        return (PFN_vkVoidFunction)create_instance;
    return strcmp(name, "vkDestroyInstance") == 0 ? (PFN_vkVoidFunction)destroy_instance : NULL;
}

int main(int count, char **words) {
    HMODULE library = count > 1 ? LoadLibraryA(words[1]) : NULL;
    PFN_vkVoidFunction negotiate =
        (PFN_vkVoidFunction)GetProcAddress(library, "vkNegotiateLoaderLayerInterfaceVersion");
    VkNegotiateLayerInterface layer = {LAYER_NEGOTIATE_INTERFACE_STRUCT, NULL, 3};
    if (!negotiate || ((PFN_vkNegotiateLoaderLayerInterfaceVersion)negotiate)(&layer) != VK_SUCCESS)
        return 1;
    printf("version %u\n", layer.loaderLayerInterfaceVersion);
    VkLayerInstanceLink link = {NULL, get_below};
    VkLayerInstanceCreateInfo chain = {
        VK_STRUCTURE_TYPE_LOADER_INSTANCE_CREATE_INFO, NULL, VK_LAYER_LINK_INFO, {&link}};
    VkInstanceCreateInfo info = {VK_STRUCTURE_TYPE_INSTANCE_CREATE_INFO, &chain};
    VkInstance instance;
    if (((PFN_vkCreateInstance)layer.pfnGetInstanceProcAddr(NULL, "vkCreateInstance"))(
            &info, NULL, &instance) != VK_SUCCESS)
        return 1;
    ((PFN_vkDestroyInstance)layer.pfnGetInstanceProcAddr(instance, "vkDestroyInstance"))(instance,
                                                                                         NULL);
    FreeLibrary(library);
    return 0;
}
