/* The tables of commands, types and extensions that generator/ makes from vk.xml, the Vulkan
 * registry. They are constant, so any thread may read them. */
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

/* When vkGet*ProcAddr gives the program a command's hook. OFFER_IF_BELOW means only if the next
 * layer has the command, and each later value adds a condition to the one before. */
typedef enum CommandOffer {
    OFFER_ALWAYS,
    OFFER_IF_BELOW,
    OFFER_IF_MARKING,   /* see gpu/marks.h */
    OFFER_IF_DEFERRING, /* the same, with dynamic rendering or --passes */
    OFFER_IF_PASSES,
} CommandOffer;

typedef struct RegistryCommand {
    const char *name;
    PFN_vkVoidFunction hook; /* This is NULL for a command that the layer only calls. */
    size_t offset;           /* The offset in the dispatch table of its level. */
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

/* Returns the layer's number for the type, or TYPE_NONE if the registry does not have it. */
uint16_t registry_type_of(VkObjectType type);

/* Returns 0 for a structure that is not known, or that belongs in no chain that the layer
 * copies. */
size_t registry_struct_size(VkStructureType type);

#endif
