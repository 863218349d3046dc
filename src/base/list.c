#include "base/list.h"

#include <stdint.h>

void *list_grow(void *items, size_t item_size, size_t count, size_t more, size_t *capacity,
                bool *failed) {
    /* Below this count, neither the new capacity nor its size in bytes can overflow. */
    size_t most = SIZE_MAX / 4 / item_size;
    size_t wanted = (count + more) * 2 + 4;
    void *moved = count < most && more < most - count ? realloc(items, wanted * item_size) : NULL;
    if (!moved) {
        *failed = true;
        return items;
    }
    *capacity = wanted;
    return moved;
}
