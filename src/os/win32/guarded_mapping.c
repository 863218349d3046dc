/* Windows refuses to cut a file short while it is mapped. */
#include "os/guarded_mapping.h"

void *os_guarded_map(const OsFile *file, size_t size, bool writable) {
    return os_file_map(file, 0, size, writable);
}

bool os_guarded_was_cut(const void *mapping) {
    (void)mapping;
    return false;
}

void os_guarded_unmap(void *mapping, size_t size) {
    os_file_unmap(mapping, size);
}
