/* The small numbers that the tracker uses for Vulkan's object types. The registry's types have
 * fixed numbers, and a type that is newer than the layer gets one when the program first uses it.
 * The module owns that table. Any thread may call these. */
#ifndef GPUNAMES_VULKAN_TYPES_H
#define GPUNAMES_VULKAN_TYPES_H

#include "vulkan/registry.h"

/* Writes the registry's types and words into a new capture. */
void types_describe(void);

/* Like registry_type_of(), and also finds the types that types_learn() has added. */
uint16_t types_find(VkObjectType type);
/* Gives a number to a type that the registry does not have; TYPE_NONE if there is no room. */
uint16_t types_learn(VkObjectType type);
VkObjectType types_object_type(uint16_t type);

/* Whether the value is a known type, or lies in the range where extensions add theirs. */
static inline bool types_may_exist(VkObjectType type) {
    const int first_extension_value = 1000000000;
    return registry_type_of(type) ||
           ((int)type >= first_extension_value && (int)type < first_extension_value + 10000000);
}

static inline bool types_is_device_level(uint16_t type) {
    return type >= TYPE_COUNT || registry_types[type].is_device_level;
}

bool types_extension_is_known(const char *name);
/* Records an extension or version that may have objects which the layer does not see. */
void types_record_unknown(const char *name);

/* Returns the handle as the tracker has it. A 32-bit program may have sign-extended a pointer when
 * it converted it to 64 bits. */
static inline uint64_t types_plain_handle(uint16_t type, uint64_t handle) {
    bool is_narrow =
        sizeof(void *) < 8 && type < TYPE_COUNT && registry_types[type].is_dispatchable;
    return is_narrow ? (uintptr_t)handle : handle;
}

#endif
