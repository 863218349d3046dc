/* What the POSIX code for files shares. Any thread may call it. */
#ifndef GPUNAMES_OS_POSIX_FILE_INTERNAL_H
#define GPUNAMES_OS_POSIX_FILE_INTERNAL_H

#include "os/file.h"

#include <sys/stat.h>

/* MADV_POPULATE_WRITE, which fails before Linux 5.14. */
enum {
    POPULATE_WRITE = 23
};

/* These set errno when they return false. */
bool posix_is_same_file(const OsFile *file, const struct stat *status);
/* A file that passes RLIMIT_FSIZE raises SIGXFSZ. */
bool posix_size_is_allowed(uint64_t size);

#endif
