#include "os/module.h"
#include "os/atomic.h"
#include "os/file.h"
#include "os/win32/win32.h"

static uint32_t change_count;

static void CALLBACK count_change(ULONG reason, const void *module, void *context) {
    (void)reason;
    (void)module;
    (void)context;
    atomic_add32(&change_count, 1);
}

static HMODULE module_at(const void *address) {
    MEMORY_BASIC_INFORMATION page;
    if (!VirtualQuery(address, &page, sizeof page) || page.Type != MEM_IMAGE)
        return NULL;
    return page.AllocationBase;
}

/* False for an image that is only mapped, and not loaded. */
static bool append_path(HMODULE handle, Text *path) {
    wchar_t wide[OS_PATH_MAX];
    if (!GetModuleFileNameW(handle, wide, OS_PATH_MAX))
        return false;
    win32_append_path(path, wide);
    return true;
}

bool os_module_find(const void *address, OsModule *module, Text *path) {
    static uint32_t is_watching;
    if (!atomic_get32(&is_watching) && !atomic_swap32(&is_watching, true))
        win32_watch_modules(count_change);
    *module = os_anonymous_module(address);
    module->changes_seen = atomic_get32(&change_count);
    HMODULE handle = module_at(address);
    if (!handle || !append_path(handle, path))
        return false;
    const IMAGE_NT_HEADERS *headers = win32_headers(handle);
    uint32_t id[] = {headers->FileHeader.TimeDateStamp, headers->OptionalHeader.SizeOfImage,
                     headers->OptionalHeader.CheckSum};
    *module = (OsModule){.base = (uintptr_t)handle,
                         .start = (uintptr_t)handle,
                         .end = (uintptr_t)handle + headers->OptionalHeader.SizeOfImage,
                         .build_id_size = sizeof id,
                         .is_permanent =
                             handle == GetModuleHandleW(NULL) || handle == module_at(&change_count),
                         .changes_seen = module->changes_seen};
    memcpy(module->build_id, id, sizeof id);
    const char *name = os_module_name_end(text_string(path));
    memcpy(module->name, name, strlen(name) + 1);
    return true;
}

static OS_NOINLINE bool check_again(OsModule *module) {
    OsModule now;
    Text path = {0};
    os_module_find((const void *)module->start, &now, &path);
    text_free(&path);
    bool is_same = now.start == module->start && now.is_anonymous == module->is_anonymous &&
                   memcmp(now.build_id, module->build_id, sizeof now.build_id) == 0 &&
                   strcmp(now.name, module->name) == 0;
    if (is_same)
        atomic_set32(&module->changes_seen, now.changes_seen);
    return is_same;
}

bool os_module_is_loaded(OsModule *module) {
    return module->is_permanent ||
           atomic_get32(&module->changes_seen) == atomic_get32(&change_count) ||
           check_again(module);
}
