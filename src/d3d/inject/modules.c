#include "d3d/inject/modules.h"
#include "d3d/code_ranges.h"
#include "os/thread.h"

#include <winternl.h>

enum {
    MAX_REDIRECTS = 64,
    ALLOCATION_STEP = 64 << 10
};

typedef struct Redirect {
    Function original, hook;
    const char *module;
} Redirect;

/* What the Windows loader passes when a module is loaded or unloaded. */
typedef struct Notification {
    ULONG flags;
    const UNICODE_STRING *path, *name;
    char *base;
} Notification;

/* These change only under the loader's lock. */
static const PEB *process_block;
static const Export *const *wanted;
static Redirect redirects[MAX_REDIRECTS];
static size_t redirect_count;

static bool is_named(const UNICODE_STRING *path, const wchar_t *name) {
    size_t length = path->Length / sizeof(wchar_t);
    size_t start = length - wcslen(name);
    return wcslen(name) <= length && (start == 0 || path->Buffer[start - 1] == '\\') &&
           _wcsnicmp(path->Buffer + start, name, length - start) == 0;
}

static bool is_runtime_module(const UNICODE_STRING *path) {
    /* clang-format off */
    static const wchar_t *const names[] = {
        L"d3d10.dll",          L"d3d10_1.dll", L"d3d10core.dll",  L"d3d10_1core.dll",
        L"d3d11.dll",          L"d3d12.dll",   L"d3d12core.dll",  L"dxgi.dll",
        L"d3d11on12.dll",      L"wined3d.dll", L"libvkd3d-1.dll", L"d3d11_3sdklayers.dll",
        L"d3d12sdklayers.dll", L"d3d9.dll",    L"dxgidebug.dll",  L"d3d11_2sdklayers.dll",
        L"d3d11_1sdklayers.dll", L"d3d11sdklayers.dll", L"d3d10sdklayers.dll"};
    /* clang-format on */
    for (size_t i = 0; i < sizeof names / sizeof *names; i++)
        if (is_named(path, names[i]))
            return true;
    return false;
}

static const IMAGE_DATA_DIRECTORY *directory_of(const char *module, unsigned index) {
    return &win32_headers(module)->OptionalHeader.DataDirectory[index];
}

/* Returns the function's entry in the export table. Returns NULL if there is none, or if it is
 * forwarded to another module. */
static DWORD *find_export(char *module, const char *name) {
    const IMAGE_DATA_DIRECTORY *directory = directory_of(module, IMAGE_DIRECTORY_ENTRY_EXPORT);
    const IMAGE_EXPORT_DIRECTORY *table = (const void *)(module + directory->VirtualAddress);
    for (DWORD i = 0; directory->Size && i < table->NumberOfNames; i++) {
        if (strcmp(module + ((const DWORD *)(module + table->AddressOfNames))[i], name) != 0)
            continue;
        WORD ordinal = ((const WORD *)(module + table->AddressOfNameOrdinals))[i];
        DWORD *entry = (DWORD *)(module + table->AddressOfFunctions) + ordinal;
        return *entry - directory->VirtualAddress < directory->Size ? NULL : entry;
    }
    return NULL;
}

/* An export is an unsigned 32-bit offset from its module's base, which in a 64-bit process may not
 * reach the hook. So this puts a jump to the hook just above the module. */
static const char *within_reach(char *module, Function hook) {
#ifdef _WIN64
    uintptr_t first = ((uintptr_t)module + win32_headers(module)->OptionalHeader.SizeOfImage +
                       ALLOCATION_STEP - 1) &
                      ~(uintptr_t)(ALLOCATION_STEP - 1);
    for (uintptr_t at = first; at - (uintptr_t)module < INT32_MAX; at += ALLOCATION_STEP) {
        char *jump =
            VirtualAlloc((void *)at, ALLOCATION_STEP, MEM_RESERVE | MEM_COMMIT, PAGE_READWRITE);
        if (!jump)
            continue;
        static const unsigned char jump_through_next_word[] = {0xff, 0x25, 0, 0, 0, 0};
        memcpy(jump, jump_through_next_word, sizeof jump_through_next_word);
        memcpy(jump + sizeof jump_through_next_word, &hook, sizeof hook);
        DWORD before;
        return VirtualProtect(jump, ALLOCATION_STEP, PAGE_EXECUTE_READ, &before) ? jump : NULL;
    }
    return NULL;
#else
    (void)module;
    return (const char *)(uintptr_t)hook;
#endif
}

/* Patching the export table covers GetProcAddress and modules that are loaded later. That is done
 * only for Direct3D's DLLs. Of the system's other DLLs, only the imports from them are
 * redirected. */
static void hook_export(char *module, const Export *export, bool is_runtime) {
    DWORD *entry = find_export(module, export->name);
    Function original = entry ? (Function)(uintptr_t)(module + *entry) : NULL;
    Function hook =
        original && redirect_count < MAX_REDIRECTS ? thunk_for(&export->method, original) : NULL;
    if (original && !hook)
        thunks_note_unhooked();
    if (!hook)
        return;
    redirects[redirect_count++] = (Redirect){.original = original, .hook = hook, .module = module};
    const char *target = is_runtime ? within_reach(module, hook) : NULL;
    DWORD offset = (DWORD)((uintptr_t)target - (uintptr_t)module);
    if (is_runtime && (!target || !thunks_write(entry, &offset, sizeof offset)))
        thunks_note_unhooked();
}

/* Notes a loaded module and hooks its exports. Returns whether it had any to hook. */
static bool take_in(char *module, const UNICODE_STRING *path) {
    bool is_runtime = is_runtime_module(path);
    if (is_runtime)
        code_ranges_add_runtime(module);
    size_t before = redirect_count;
    for (const Export *const *list = wanted; *list; list++)
        for (const Export *export = *list; export->module; export ++)
            if (is_named(path, export->module))
                hook_export(module, export, is_runtime);
    return redirect_count > before;
}

static void redirect_imports(char *module, const UNICODE_STRING *path) {
    (void)path;
    const IMAGE_DATA_DIRECTORY *directory = directory_of(module, IMAGE_DIRECTORY_ENTRY_IMPORT);
    if (!directory->Size || code_is_ours(module))
        return;
    for (const IMAGE_IMPORT_DESCRIPTOR *library =
             (const void *)(module + directory->VirtualAddress);
         library->Name && library->FirstThunk; library++)
        for (Function *import = (Function *)(module + library->FirstThunk); *import; import++)
            for (size_t i = 0; i < redirect_count; i++)
                if (*import == redirects[i].original)
                    thunks_write(import, &redirects[i].hook, sizeof(Function));
}

static void take_in_only(char *module, const UNICODE_STRING *path) {
    take_in(module, path);
}

static void visit_modules(void (*visit)(char *module, const UNICODE_STRING *path)) {
    const LIST_ENTRY *head = &process_block->Ldr->InMemoryOrderModuleList;
    for (const LIST_ENTRY *link = head->Flink; link != head; link = link->Flink) {
        const LDR_DATA_TABLE_ENTRY *entry =
            CONTAINING_RECORD(link, LDR_DATA_TABLE_ENTRY, InMemoryOrderLinks);
        visit(entry->DllBase, &entry->FullDllName);
    }
}

static void let_go(const char *module) {
    /* At exit Wine tells of each DLL as if it were unloaded, but its code stays and is called. */
    if (os_other_threads_are_gone())
        return;
    code_ranges_remove(module);
    for (size_t i = redirect_count; i-- > 0;)
        if (redirects[i].module == module)
            redirects[i] = redirects[--redirect_count];
}

static bool is_known(const char *module) {
    for (size_t i = 0; i < redirect_count; i++)
        if (redirects[i].module == module)
            return true;
    return code_is_runtime(module);
}

/* Windows tells of a module before its importers are bound to it, and Wine after. */
static void CALLBACK module_changed(ULONG reason, const void *data, void *context) {
    (void)context;
    const Notification *module = data;
    if (reason == WIN32_MODULE_UNLOADED)
        let_go(module->base);
    else if (!is_known(module->base) && take_in(module->base, module->path))
        visit_modules(redirect_imports);
    else
        redirect_imports(module->base, module->path);
}

void modules_start(HMODULE self, const Export *const *exports) {
    process_block = ((PEB * (NTAPI *)(void)) win32_function(L"ntdll.dll", "RtlGetCurrentPeb"))();
    wanted = exports;
    code_ranges_set_ours(self);
    visit_modules(take_in_only);
    visit_modules(redirect_imports);
    win32_watch_modules(module_changed);
}
