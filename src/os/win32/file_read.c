#include "os/file_read.h"
#include "os/win32/win32.h"

bool os_file_read(const OsFile *file, uint64_t offset, void *bytes, size_t size) {
    OVERLAPPED where = {.Offset = (DWORD)offset, .OffsetHigh = (DWORD)(offset >> 32)};
    DWORD count = 0;
    return !size ||
           (ReadFile((HANDLE)file->handle, bytes, (DWORD)size, &count, &where) && count == size);
}
