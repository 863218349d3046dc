/* Lets a large block of memory have large pages, which spares most of its page faults. Any thread
 * may call it. */
#ifndef GPUNAMES_OS_LARGE_PAGES_H
#define GPUNAMES_OS_LARGE_PAGES_H

#include <stddef.h>

/* It is only advice. It does nothing for a small block, or where the system has no such pages. */
void os_large_pages_prefer(void *block, size_t size);

#endif
