/* A file that grows by mapped ranges for as long as another's program runs. That program may close
 * our descriptor, open its own file under the number, change its folder, or use up all descriptors.
 * One thread at a time may use it. After a failure, os_error_text() says why. */
#ifndef GPUNAMES_OS_KEPT_FILE_H
#define GPUNAMES_OS_KEPT_FILE_H

#include "os/file.h"

/* Zero it, and make `file` with os_file_create(). */
typedef struct OsKeptFile {
    OsFile file;
    char path[OS_PATH_MAX]; /* absolute, or empty */
    char *mapped_end;
} OsKeptFile;

/* As os_file_lock(), but closing descriptors does not release it. `path` is the file's. */
void os_kept_file_lock(OsKeptFile *kept, const char *path);
bool os_kept_file_rename(OsKeptFile *kept, const char *from, const char *to);
/* Appends a range as os_file_grow() does, and maps it for writing. `offset` is where the last
 * one ended. */
void *os_kept_file_extend(OsKeptFile *kept, uint64_t offset, size_t size);

#endif
