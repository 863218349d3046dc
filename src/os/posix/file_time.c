#include "os/file_time.h"

#include <sys/stat.h>

/* By the time of its status, which also tells of an older file that was moved into its place. */
static bool is_later(const struct stat *status, uint64_t unix_ns) {
    return (uint64_t)status->st_ctim.tv_sec * 1000000000 + (uint64_t)status->st_ctim.tv_nsec >
           unix_ns;
}

bool os_file_changed_since(const char *path, uint64_t unix_ns) {
    struct stat file;
    struct stat link;
    return stat(path, &file) != 0 || lstat(path, &link) != 0 || is_later(&file, unix_ns) ||
           is_later(&link, unix_ns);
}
