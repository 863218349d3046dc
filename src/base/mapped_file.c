#include "base/mapped_file.h"
#include "os/guarded_mapping.h"

bool file_map(const char *path, Bytes *bytes, bool *is_locked) {
    OsFile file;
    *bytes = (Bytes){0};
    if (!os_file_open(&file, path, false))
        return false;
    if (is_locked)
        *is_locked = os_file_is_locked(&file);
    uint64_t size = 0;
    bool sized = os_file_size(&file, &size);
    bytes->data = size ? os_guarded_map(&file, (size_t)size, false) : NULL;
    bytes->size = bytes->data ? (size_t)size : 0;
    os_file_close(&file);
    return sized && (bytes->data || !size);
}

void file_unmap(Bytes bytes) {
    if (bytes.data)
        os_guarded_unmap((void *)bytes.data, bytes.size);
}
