/* Lists of extensions: those in a create info, and those that a physical device offers. */
#ifndef GPUNAMES_VULKAN_EXTENSIONS_H
#define GPUNAMES_VULKAN_EXTENSIONS_H

#include "vulkan/owner.h"

typedef struct Extensions {
    const char *const *names;
    uint32_t count;
    /* Once the list has changed it lies in `room`, or if it is too long in `copy`. Free that. */
    const char **copy;
    const char *room[256];
} Extensions;

bool extensions_has(const Extensions *list, const char *name);
/* Whether the list has the name afterwards: memory may have run out. */
bool extensions_add(Extensions *list, const char *name);
void extensions_remove(Extensions *list, const char *name);
bool extensions_has_unknown(const Extensions *list);
/* Tells the capture of those that the program has enabled and the layer does not know. */
void extensions_record_unknown(const char *const *names, uint32_t count);

typedef struct DeviceExtensions {
    VkExtensionProperties *items; /* with room for one more; free it */
    uint32_t count;
} DeviceExtensions;

/* What the layers and the driver below offer. On failure the list is empty. */
bool device_extensions_list(const Instance *instance, VkPhysicalDevice physical_device,
                            DeviceExtensions *list);
bool device_extensions_has(const DeviceExtensions *list, const char *name);

#endif
