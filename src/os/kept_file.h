/* A file that stays writable and can be grown for as long as the host program runs, whatever that
 * program does. It may close the file's descriptor, open a file of its own under that number,
 * change its working folder, or use up all descriptors.
 *
 * The caller owns the OsKeptFile, and one thread may use it at a time. After a failure,
 * os_error_text() says why. */
#ifndef GPUNAMES_OS_KEPT_FILE_H
#define GPUNAMES_OS_KEPT_FILE_H

#include "os/file.h"

/* To start, zero the structure and make `file` with os_file_create(). */
typedef struct OsKeptFile {
    OsFile file;
    char path[OS_PATH_MAX]; /* The absolute path, or empty. */
    char *mapped_end;
} OsKeptFile;

/* Locks the file as os_file_lock() does, but closing descriptors does not release this lock. `path`
 * is where the file is now. */
void os_kept_file_lock(OsKeptFile *kept, const char *path);
bool os_kept_file_rename(OsKeptFile *kept, const char *from, const char *to);
/* Appends a range as os_file_grow() does, and maps it for writing. `offset` is where the last
 * one ended. */
void *os_kept_file_extend(OsKeptFile *kept, uint64_t offset, size_t size);
/* These copy to and from a range that has been appended, without its mapping. They return false
 * where that cannot be done safely, and always on Windows, where mappings and writes may disagree.
 */
bool os_kept_file_write(OsKeptFile *kept, uint64_t offset, const void *bytes, size_t size);
bool os_kept_file_read(OsKeptFile *kept, uint64_t offset, void *bytes, size_t size);

#endif
