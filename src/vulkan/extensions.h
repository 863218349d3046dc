/* Lists of extensions: those in a create info, and those that a physical device offers. The caller
 * owns each list, and one thread may use it at a time. */
#ifndef GPUNAMES_VULKAN_EXTENSIONS_H
#define GPUNAMES_VULKAN_EXTENSIONS_H

#include "vulkan/owner.h"

typedef struct Extensions {
    const char *const *names;
    uint32_t count;
    /* `names` starts as the program's array, which must not be changed. A changed list lies in
     * `room`, or in `copy` if it is too long for that. The caller frees `copy`. */
    const char **copy;
    const char *room[256];
} Extensions;

bool extensions_has(const Extensions *list, const char *name);
/* Adds the name unless the list has it. Returns false if memory has run out. */
bool extensions_add(Extensions *list, const char *name);
void extensions_remove(Extensions *list, const char *name);
bool extensions_has_unknown(const Extensions *list);
/* Records in the capture the extensions that the program has enabled and the layer does not
 * know. */
void extensions_record_unknown(const char *const *names, uint32_t count);

/* How many device extensions the layer offers on any driver. */
enum {
    EXTENSIONS_ADDED = 3
};

typedef struct DeviceExtensions {
    VkExtensionProperties *items; /* It has room for EXTENSIONS_ADDED more. The caller frees it. */
    uint32_t count;
} DeviceExtensions;

/* Lists the extensions that the layers and the driver below offer. On failure the list is empty. */
bool device_extensions_list(const Instance *instance, VkPhysicalDevice physical_device,
                            DeviceExtensions *list);
bool device_extensions_has(const DeviceExtensions *list, const char *name);

#endif
