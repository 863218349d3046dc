#include "os/large_pages.h"

#include <stdint.h>
#include <sys/mman.h>
#include <unistd.h>

enum {
    SMALLEST_BLOCK = 4 << 20
};

void os_large_pages_prefer(void *block, size_t size) {
    if (size < SMALLEST_BLOCK)
        return;
    /* Advice for only a part of the block's mapping would split it, and realloc() could then no
     * longer move it without a copy. */
    size_t before = (uintptr_t)block % (size_t)sysconf(_SC_PAGESIZE);
    madvise((char *)block - before, before + size, MADV_HUGEPAGE);
}
