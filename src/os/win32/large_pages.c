#include "os/large_pages.h"

/* Windows gives large pages only to a process that has a privilege for them. */
void os_large_pages_prefer(void *block, size_t size) {
    (void)block, (void)size;
}
