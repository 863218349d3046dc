/* Files, folders and mappings. Paths are UTF-8. After a failure, os_error_text() says why. Whoever
 * opens a file or makes a mapping closes it. Any thread may call these. */
#ifndef GPUNAMES_OS_FILE_H
#define GPUNAMES_OS_FILE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>

enum {
    OS_PATH_MAX = 4096
};

typedef struct OsFile {
    intptr_t handle;
    uint64_t identity[2]; /* Tells this file from another that was later given its descriptor. */
} OsFile;

/* Describes the calling thread's last failure. The text lasts until the next call. */
const char *os_error_text(void);
bool os_error_is_already_exists(void);

/* Makes the folder and its parents, private to the user. One that exists is fine. */
bool os_folder_make(const char *path);

/* Fails if the path exists. The file is private to the user and not inherited by children. */
bool os_file_create(OsFile *file, const char *path);
bool os_file_open(OsFile *file, const char *path, bool writable);
void os_file_close(OsFile *file);
bool os_file_remove(const char *path);
bool os_file_rename(const char *from, const char *to);
bool os_file_size(const OsFile *file, uint64_t *size);

/* Opens a binary stream, for reading or for writing from the start. */
FILE *os_stream_open(const char *path, bool writing);

typedef enum OsPathKind {
    OS_PATH_MISSING, /* The path does not exist, or cannot be reached. */
    OS_PATH_FOLDER,
    OS_PATH_FILE,
    OS_PATH_OTHER,
} OsPathKind;

OsPathKind os_path_kind(const char *path);

/* Takes a lock that shows other processes that the file is still being written. It is held until
 * the file is closed or the process ends. A child does not inherit it. */
void os_file_lock(const OsFile *file);
bool os_file_is_locked(const OsFile *file);

/* Appends a range, with its disk space reserved so that writing to its mapping cannot fault.
 * Never raises SIGXFSZ. */
bool os_file_grow(const OsFile *file, uint64_t offset, size_t size);

/* Makes a shared mapping, which outlives the file handle. The offset is a multiple of 64 KiB. */
void *os_file_map(const OsFile *file, uint64_t offset, size_t size, bool writable);
void os_file_unmap(void *address, size_t size);

/* Returns zeroed pages that no file backs, or NULL. They are kept until the process ends. */
void *os_pages_allocate(size_t size);

/* Makes the pages of a writable mapping resident now, so that later writes cause no page faults.
 * Other threads may be using the mapping meanwhile. */
void os_pages_prefault(void *address, size_t size);

/* Takes pages of a file's mapping out of the process's resident memory. Their content stays. */
void os_pages_release(void *address, size_t size);

#endif
