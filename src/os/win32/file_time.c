#include "os/file_time.h"
#include "os/win32/win32.h"

#include <stdlib.h>

bool os_file_changed_since(const char *path, uint64_t unix_ns) {
    const uint64_t unix_epoch = 116444736000000000U; /* in units of 100 ns since 1601 */
    WIN32_FILE_ATTRIBUTE_DATA facts;
    wchar_t *wide = win32_path(path);
    bool is_known = wide && GetFileAttributesExW(wide, GetFileExInfoStandard, &facts);
    free(wide);
    return !is_known || ((uint64_t)facts.ftLastWriteTime.dwHighDateTime << 32 |
                         facts.ftLastWriteTime.dwLowDateTime) > unix_epoch + unix_ns / 100;
}
