#include "os/stack.h"
#include "os/file.h"
#include "os/win32/win32.h"

void os_stack_walk(OsStackVisit *visit, void *context) {
    void *addresses[96];
    size_t count =
        RtlCaptureStackBackTrace(0, sizeof addresses / sizeof *addresses, addresses, NULL);
    for (size_t i = 0; i < count && visit(addresses[i], context); i++)
        continue;
}

bool os_module_find(const void *address, OsModule *module, Text *path) {
    HMODULE handle;
    wchar_t wide[OS_PATH_MAX];
    if (!GetModuleHandleExW(GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS |
                                GET_MODULE_HANDLE_EX_FLAG_UNCHANGED_REFCOUNT,
                            address, &handle) ||
        !GetModuleFileNameW(handle, wide, OS_PATH_MAX))
        return false;
    const IMAGE_NT_HEADERS *headers = win32_headers(handle);
    uint32_t id[] = {headers->FileHeader.TimeDateStamp, headers->OptionalHeader.SizeOfImage,
                     headers->OptionalHeader.CheckSum};
    *module = (OsModule){(uintptr_t)handle, sizeof id};
    memcpy(module->build_id, id, sizeof id);
    win32_append_path(path, wide);
    return true;
}

static LONG unload_count;

static void CALLBACK count_unload(ULONG reason, const void *module, void *context) {
    (void)module;
    (void)context;
    if (reason == WIN32_MODULE_UNLOADED)
        InterlockedIncrement(&unload_count);
}

uint32_t os_module_unload_count(void) {
    static LONG is_watching;
    if (!is_watching && !InterlockedExchange(&is_watching, TRUE))
        win32_watch_modules(count_unload);
    return (uint32_t)InterlockedCompareExchange(&unload_count, 0, 0);
}
