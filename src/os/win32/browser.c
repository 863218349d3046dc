#include "os/host.h"
#include "os/win32/win32.h"

#include <shellapi.h>
#include <stdlib.h>

enum {
    LAST_ERROR_CODE = 32
};

bool os_browser_open(const char *address) {
    wchar_t *wide = win32_wide(address);
    bool has_started = wide && (INT_PTR)ShellExecuteW(NULL, L"open", wide, NULL, NULL,
                                                      SW_SHOWNORMAL) > LAST_ERROR_CODE;
    free(wide);
    return has_started;
}
