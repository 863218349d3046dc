/* When a file was last changed. Any thread may call it. */
#ifndef GPUNAMES_OS_FILE_TIME_H
#define GPUNAMES_OS_FILE_TIME_H

#include <stdbool.h>
#include <stdint.h>

/* Whether the path may lead to other bytes than it did then. True if that cannot be told. */
bool os_file_changed_since(const char *path, uint64_t unix_ns);

#endif
