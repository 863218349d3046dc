#include "vulkan/chain.h"
#include "vulkan/chain_sizes.h"

#include <stdlib.h>
#include <string.h>

struct CopiedLink {
    struct CopiedLink *older;
    uint64_t content[];
};

static VkBaseOutStructure *writable(ChainCopy *copy, const VkBaseInStructure *item) {
    for (struct CopiedLink *link = copy->newest; link; link = link->older)
        if ((const void *)link->content == item)
            return (VkBaseOutStructure *)link->content;
    size_t size = chain_struct_size(item->sType);
    /* The copy has room for padding at the structure's end, which a driver may read too. */
    struct CopiedLink *link = size ? calloc(1, sizeof *link + size + sizeof(uint64_t)) : NULL;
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
