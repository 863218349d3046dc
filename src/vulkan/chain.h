/* pNext chains. */
#ifndef GPUNAMES_VULKAN_CHAIN_H
#define GPUNAMES_VULKAN_CHAIN_H

#include "vulkan/registry.h"

/* VkLayerSettingsCreateInfoEXT, which is newer than the oldest headers that we build with. */
#define STRUCTURE_TYPE_LAYER_SETTINGS ((VkStructureType)1000496000)

typedef struct LayerSettingsInfo {
    VkBaseInStructure base;
    uint32_t count;
    const struct LayerSetting *settings;
} LayerSettingsInfo;

/* The first structure of the type, or NULL. */
static inline const void *chain_find(const void *next, VkStructureType type) {
    const VkBaseInStructure *item = next;
    while (item && item->sType != type)
        item = item->pNext;
    return item;
}

/* The links of a chain that we have copied, since the program's may be read-only. Zero is none. */
typedef struct ChainCopy {
    struct CopiedLink *newest;
} ChainCopy;

/* Replaces the links from `*head` up to `wanted` with copies, and returns the copy of `wanted`.
 * NULL where a structure on the way is unknown or memory has run out; the chain is good anyhow. */
void *chain_make_writable(ChainCopy *copy, const void **head, const void *wanted);
void chain_copy_free(ChainCopy *copy);

#endif
