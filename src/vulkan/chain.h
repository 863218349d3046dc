/* Searches pNext chains, and copies them where the layer must change a structure. The caller owns a
 * ChainCopy, and frees it once the call that used the chain has returned. Any thread may call
 * these. */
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

/* Returns the first structure of the type, or NULL. */
static inline const void *chain_find(const void *next, VkStructureType type) {
    const VkBaseInStructure *item = next;
    while (item && item->sType != type)
        item = item->pNext;
    return item;
}

/* The structures of a chain that have been copied, since the program's own may be read-only. A
 * zeroed ChainCopy has none. */
typedef struct ChainCopy {
    struct CopiedLink *newest;
} ChainCopy;

/* Replaces the structures from `*head` up to `wanted` with copies, and returns the copy of
 * `wanted`. Returns NULL if a structure on the way is unknown or memory has run out. The chain is
 * valid in either case. */
void *chain_make_writable(ChainCopy *copy, const void **head, const void *wanted);
void chain_copy_free(ChainCopy *copy);

#endif
