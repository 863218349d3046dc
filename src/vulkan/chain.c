#include "vulkan/chain.h"

#include <stdlib.h>
#include <string.h>
#include <vulkan/vk_layer.h>

struct CopiedLink {
    struct CopiedLink *older;
    uint64_t content[];
};

static size_t size_of(VkStructureType type) {
    if (type == VK_STRUCTURE_TYPE_LOADER_INSTANCE_CREATE_INFO)
        return sizeof(VkLayerInstanceCreateInfo);
    if (type == VK_STRUCTURE_TYPE_LOADER_DEVICE_CREATE_INFO)
        return sizeof(VkLayerDeviceCreateInfo);
    return type == STRUCTURE_TYPE_LAYER_SETTINGS ? sizeof(LayerSettingsInfo)
                                                 : registry_struct_size(type);
}

static VkBaseOutStructure *writable(ChainCopy *copy, const VkBaseInStructure *item) {
    for (struct CopiedLink *link = copy->newest; link; link = link->older)
        if ((const void *)link->content == item)
            return (VkBaseOutStructure *)link->content;
    size_t size = size_of(item->sType);
    struct CopiedLink *link = size ? malloc(sizeof *link + size) : NULL;
    if (!link)
        return NULL;
    link->older = copy->newest;
    copy->newest = link;
    return memcpy(link->content, item, size);
}

void *chain_make_writable(ChainCopy *copy, const void **head, const void *wanted) {
    VkBaseOutStructure *previous = NULL;
    for (const void *item = *head; item; item = previous->pNext) {
        VkBaseOutStructure *ours = writable(copy, item);
        if (!ours)
            break;
        if (previous)
            previous->pNext = ours;
        else
            *head = ours;
        if (item == wanted)
            return ours;
        previous = ours;
    }
    return NULL;
}

void chain_copy_free(ChainCopy *copy) {
    for (struct CopiedLink *link = copy->newest, *older; link; link = older) {
        older = link->older;
        free(link);
    }
    copy->newest = NULL;
}
