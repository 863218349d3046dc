/* Checks that file.c and kept_file.c both make before they touch a file. Each sets errno when it
 * returns false. Any thread may call them. */
#ifndef GPUNAMES_OS_POSIX_FILE_CHECKS_H
#define GPUNAMES_OS_POSIX_FILE_CHECKS_H

#include <errno.h>
#include <stdbool.h>
#include <stdint.h>
#include <sys/resource.h>
#include <sys/stat.h>

/* MADV_POPULATE_WRITE, which older headers lack. madvise() refuses it before Linux 5.14. */
enum {
    POPULATE_WRITE = 23
};

static inline bool fail_with(int error) {
    errno = error;
    return false;
}

/* Whether `status` describes the file that has this device and inode number. */
static inline bool posix_is_same_file(const uint64_t identity[2], const struct stat *status) {
    return (status->st_dev == identity[0] && status->st_ino == identity[1]) || fail_with(EBADF);
}

/* Growing a file past RLIMIT_FSIZE would raise SIGXFSZ, which ends the program. */
static inline bool posix_size_is_allowed(uint64_t size) {
    struct rlimit limit;
    return getrlimit(RLIMIT_FSIZE, &limit) != 0 || size <= limit.rlim_cur || fail_with(EFBIG);
}

#endif
