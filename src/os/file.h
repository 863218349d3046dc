/* Files, folders and mappings. Paths are UTF-8. After a failure, os_error_text() says why. */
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
    uint64_t identity[2]; /* tells our file from one that took its descriptor */
} OsFile;

/* The calling thread's last failure. The text lasts until the next call. */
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

/* A binary stream, for reading or for writing from the start. */
FILE *os_stream_open(const char *path, bool writing);

typedef enum OsPathKind {
    OS_PATH_MISSING, /* or out of reach */
    OS_PATH_FOLDER,
    OS_PATH_FILE,
    OS_PATH_OTHER,
} OsPathKind;

OsPathKind os_path_kind(const char *path);

/* Held until the file is closed or the process ends. A child does not inherit it. */
void os_file_lock(const OsFile *file);
bool os_file_is_locked(const OsFile *file);

/* Appends a range, with its disk space reserved so that writing to its mapping cannot fault.
 * Never raises SIGXFSZ. */
bool os_file_grow(const OsFile *file, uint64_t offset, size_t size);

/* A shared mapping, which outlives the file handle. The offset is a multiple of 64 KiB. */
void *os_file_map(const OsFile *file, uint64_t offset, size_t size, bool writable);
void os_file_unmap(void *address, size_t size);

/* Zeroed pages that no file backs, kept until the process ends. NULL if there are none. */
void *os_pages_allocate(size_t size);

/* Takes the page faults of a writable mapping now. Others may be using it meanwhile. */
void os_pages_prefault(void *address, size_t size);

/* Takes pages of a file's mapping out of the process's resident memory. Their content stays. */
void os_pages_release(void *address, size_t size);

#endif
