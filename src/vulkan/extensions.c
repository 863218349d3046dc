#include "vulkan/extensions.h"
#include "vulkan/types.h"

#include <stdlib.h>
#include <string.h>

/* A first guess at how many extensions a driver has. */
enum {
    FIRST_ROOM = 512,
    MOST_ROOM = 1 << 16
};

bool extensions_has(const Extensions *list, const char *name) {
    for (uint32_t i = 0; i < list->count; i++)
        if (strcmp(list->names[i], name) == 0)
            return true;
    return false;
}

/* Copies the list without `name`, and with room for one more. */
static const char **copy_without(Extensions *list, const char *name) {
    bool fits = list->count < sizeof list->room / sizeof *list->room;
    const char **copy = fits ? list->room : malloc((list->count + 1) * sizeof *copy);
    if (!copy)
        return NULL;
    uint32_t count = 0;
    for (uint32_t i = 0; i < list->count; i++)
        if (strcmp(list->names[i], name) != 0)
            copy[count++] = list->names[i];
    free(list->copy);
    list->names = copy;
    list->count = count;
    list->copy = fits ? NULL : copy;
    return copy;
}

bool extensions_add(Extensions *list, const char *name) {
    if (extensions_has(list, name))
        return true;
    const char **copy = copy_without(list, name);
    if (copy)
        copy[list->count++] = name;
    return copy != NULL;
}

void extensions_remove(Extensions *list, const char *name) {
    if (extensions_has(list, name))
        copy_without(list, name);
}

bool extensions_has_unknown(const Extensions *list) {
    for (uint32_t i = 0; i < list->count; i++)
        if (!types_extension_is_known(list->names[i]))
            return true;
    return false;
}

void extensions_record_unknown(const char *const *names, uint32_t count) {
    for (uint32_t i = 0; i < count; i++)
        if (!types_extension_is_known(names[i]))
            types_record_unknown(names[i]);
}

bool device_extensions_list(const Instance *instance, VkPhysicalDevice physical_device,
                            DeviceExtensions *list) {
    PFN_vkEnumerateDeviceExtensionProperties next =
        instance->next.vkEnumerateDeviceExtensionProperties;
    /* This does not ask for the count first, because the loader reads every manifest again for each
     * call. */
    VkResult result = VK_INCOMPLETE;
    for (uint32_t room = FIRST_ROOM; result == VK_INCOMPLETE && room <= MOST_ROOM; room *= 2) {
        list->count = room;
        list->items = malloc((room + EXTENSIONS_ADDED) * sizeof *list->items);
        result = list->items ? next(physical_device, NULL, &list->count, list->items)
                             : VK_ERROR_OUT_OF_HOST_MEMORY;
        if (result == VK_SUCCESS)
            return true;
        free(list->items);
    }
    *list = (DeviceExtensions){0};
    return false;
}

bool device_extensions_has(const DeviceExtensions *list, const char *name) {
    for (uint32_t i = 0; i < list->count; i++)
        if (strcmp(list->items[i].extensionName, name) == 0)
            return true;
    return false;
}
