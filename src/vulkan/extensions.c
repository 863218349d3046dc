#include "vulkan/extensions.h"
#include "vulkan/types.h"

#include <stdlib.h>
#include <string.h>

bool extensions_has(const Extensions *list, const char *name) {
    for (uint32_t i = 0; i < list->count; i++)
        if (strcmp(list->names[i], name) == 0)
            return true;
    return false;
}

/* Copies the list without `name`, and with room for one more. */
static bool copy_without(Extensions *list, const char *name) {
    const char **copy = malloc((list->count + 1) * sizeof *copy);
    if (!copy)
        return false;
    uint32_t count = 0;
    for (uint32_t i = 0; i < list->count; i++)
        if (strcmp(list->names[i], name) != 0)
            copy[count++] = list->names[i];
    free(list->copy);
    *list = (Extensions){copy, count, copy};
    return true;
}

bool extensions_add(Extensions *list, const char *name) {
    if (extensions_has(list, name))
        return true;
    if (!copy_without(list, name))
        return false;
    list->copy[list->count++] = name;
    return true;
}

void extensions_remove(Extensions *list, const char *name) {
    if (extensions_has(list, name))
        copy_without(list, name);
}

bool extensions_has_unknown(const Extensions *list) {
    for (uint32_t i = 0; i < list->count; i++)
        if (!types_extension_is_known(list->names[i]) &&
            strcmp(list->names[i], "VK_EXT_layer_settings") != 0)
            return true;
    return false;
}
