/* The list of extensions in a create info, and our changed copy of it. */
#ifndef GPUNAMES_VULKAN_EXTENSIONS_H
#define GPUNAMES_VULKAN_EXTENSIONS_H

#include <stdbool.h>
#include <stdint.h>

typedef struct Extensions {
    const char *const *names;
    uint32_t count;
    const char **copy; /* what `names` points at once the list has changed; free it */
} Extensions;

bool extensions_has(const Extensions *list, const char *name);
/* Whether the list has the name afterwards: memory may have run out. */
bool extensions_add(Extensions *list, const char *name);
void extensions_remove(Extensions *list, const char *name);
bool extensions_has_unknown(const Extensions *list);

#endif
