/* The tables that are generated from vk.xml. */
#ifndef GPUNAMES_VULKAN_REGISTRY_H
#define GPUNAMES_VULKAN_REGISTRY_H

#include "capture/format.h"
#include "generated_dispatch.h"

#include <stdbool.h>

typedef enum CommandLevel {
    LEVEL_INSTANCE,
    LEVEL_PHYSICAL_DEVICE,
    LEVEL_DEVICE,
} CommandLevel;

typedef enum CommandOffer {
    OFFER_ALWAYS,
    OFFER_IF_BELOW,
    OFFER_IF_MARKING,   /* see gpu/marks.h */
    OFFER_IF_DEFERRING, /* the same, with dynamic rendering */
} CommandOffer;

typedef struct RegistryCommand {
    const char *name;
    PFN_vkVoidFunction hook; /* NULL for one that the layer only calls */
    size_t offset;           /* in its level's dispatch table */
    CommandLevel level;
    CommandOffer offer;
} RegistryCommand;

typedef struct RegistryType {
    const char *name;
    int32_t object_type;
    int32_t report_type; /* its VkDebugReportObjectTypeEXT, or 0 */
    CaptureRole role;
    CaptureVocabulary usage;
    bool is_device_level;
    bool is_dispatchable;
} RegistryType;

typedef struct RegistryWord {
    CaptureVocabulary vocabulary;
    uint32_t value;
    const char *word;
} RegistryWord;

extern const RegistryCommand registry_commands[]; /* sorted by name */
extern const RegistryType registry_types[];       /* indexed by TYPE_ */
extern const RegistryWord registry_words[];
extern const char *const registry_extensions[]; /* sorted */
extern const size_t registry_commands_count, registry_types_count, registry_words_count,
    registry_extensions_count;

/* TYPE_NONE for a type that the registry does not have. */
uint16_t registry_type_of(VkObjectType type);

/* 0 for a structure that is not known, or that extends none whose chain the layer copies. */
size_t registry_struct_size(VkStructureType type);

#endif
