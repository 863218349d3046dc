/* Windows programs do not close handles that they did not open, so the file's handle is enough to
 * keep it. */
#include "os/kept_file.h"

void os_kept_file_lock(OsKeptFile *kept, const char *path) {
    (void)path;
    os_file_lock(&kept->file);
}

bool os_kept_file_rename(OsKeptFile *kept, const char *from, const char *to) {
    (void)kept;
    return os_file_rename(from, to);
}

void *os_kept_file_extend(OsKeptFile *kept, uint64_t offset, size_t size) {
    if (!os_file_grow(&kept->file, offset, size))
        return NULL;
    return os_file_map(&kept->file, offset, size, true);
}

bool os_kept_file_write(OsKeptFile *kept, uint64_t offset, const void *bytes, size_t size) {
    (void)kept, (void)offset, (void)bytes, (void)size;
    return false;
}

bool os_kept_file_read(OsKeptFile *kept, uint64_t offset, void *bytes, size_t size) {
    (void)kept, (void)offset, (void)bytes, (void)size;
    return false;
}
