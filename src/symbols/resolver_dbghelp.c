/* PDB files and whatever else Windows' own library reads. */
#include "base/mapped_file.h"
#include "os/win32/win32.h"
#include "symbols/pdb_files.h"
#include "symbols/resolver.h"

#include <dbghelp.h>

const char *resolver_library(void) {
    return "dbghelp";
}

/* Its address is the "process" that dbghelp knows it by. */
struct Resolver {
    DWORD64 base;
};

/* dbghelp is told where the PDB is. Given no folders, it would ask the servers of
 * _NT_SYMBOL_PATH. */
static const char *list_folders(const char *path, const WantedModule *module, const PeFile *pe,
                                Arena *arena, const char **problem) {
    PdbLink link = pe_read_pdb_link(pe);
    const char *pdb = link.path ? pdb_file_find(module, &link, arena, problem) : NULL;
    return arena_printf(arena, "%s;%s;.", path_folder(arena, pdb ? pdb : path),
                        module->capture_folder);
}

static Resolver *load(const char *path, const WantedModule *module, Arena *arena,
                      const char **problem) {
    Bytes file;
    PeFile pe;
    if (!file_map(path, &file, NULL))
        return NULL;
    bool matches = pe_parse(&pe, file) && pe_is_build(&pe, module->build_id);
    wchar_t *folders = matches ? win32_wide(list_folders(path, module, &pe, arena, problem)) : NULL;
    file_unmap(file);
    if (!matches)
        return NULL;
    Resolver *resolver = must_allocate(1, sizeof *resolver);
    wchar_t *wide = win32_path(path);
    SymSetOptions(SYMOPT_UNDNAME | SYMOPT_LOAD_LINES | SYMOPT_FAIL_CRITICAL_ERRORS);
    if (wide && folders && SymInitializeW(resolver, folders, FALSE))
        resolver->base =
            SymLoadModuleExW(resolver, NULL, wide, NULL, pe.image_base, pe.build_id[1], NULL, 0);
    free(folders);
    free(wide);
    return resolver;
}

Resolver *resolver_open(const WantedModule *module, const char **problem) {
    if (!module->is_windows) {
        *problem = "only gpunames for Linux reads a Linux module";
        return NULL;
    }
    Arena arena = {0};
    PathList copies = {0};
    Resolver *resolver = NULL;
    *problem = NULL;
    module_list_copies(module, &arena, &copies);
    for (size_t i = 0; !resolver && i < copies.count; i++)
        resolver = load(copies.items[i], module, &arena, problem);
    free(copies.items);
    arena_free(&arena);
    if (!resolver)
        *problem = module_explain_absence(module);
    if (!resolver || resolver->base)
        return resolver;
    resolver_close(resolver);
    return NULL;
}

void resolver_close(Resolver *resolver) {
    SymCleanup(resolver);
    free(resolver);
}

/* Older import libraries lack the functions for inlined calls. */
#define LATE(name) ((name##Function *)win32_function(L"dbghelp.dll", #name))
typedef DWORD WINAPI SymAddrIncludeInlineTraceFunction(HANDLE, DWORD64);
typedef BOOL WINAPI SymQueryInlineTraceFunction(HANDLE, DWORD64, DWORD, DWORD64, DWORD64, DWORD *,
                                                DWORD *);
typedef BOOL WINAPI SymFromInlineContextFunction(HANDLE, DWORD64, ULONG, DWORD64 *, SYMBOL_INFO *);
typedef BOOL WINAPI SymGetLineFromInlineContextWFunction(HANDLE, DWORD64, ULONG, DWORD64, DWORD *,
                                                         IMAGEHLP_LINEW64 *);

/* Tells of the functions that were inlined at the address, and not of the one that they are in. */
static void find_inlined(Resolver *resolver, DWORD64 address, ResolvedFrame *found, void *context) {
    DWORD count =
        LATE(SymAddrIncludeInlineTrace) ? LATE(SymAddrIncludeInlineTrace)(resolver, address) : 0;
    DWORD first;
    DWORD index;
    if (!count ||
        !LATE(SymQueryInlineTrace)(resolver, address, 0, address, address, &first, &index))
        return;
    Text file = {0};
    for (DWORD i = 0; i < count && i + 1 < RESOLVER_MAX_INLINING; i++) {
        SYMBOL_INFO_PACKAGE symbol = {
            .si = {.SizeOfStruct = sizeof(SYMBOL_INFO), .MaxNameLen = MAX_SYM_NAME}};
        IMAGEHLP_LINEW64 line = {.SizeOfStruct = sizeof line};
        DWORD64 offset;
        DWORD column;
        if (!LATE(SymFromInlineContext)(resolver, address, first + i, &offset, &symbol.si))
            break;
        text_clear(&file);
        if (LATE(SymGetLineFromInlineContextW)(resolver, address, first + i, 0, &column, &line))
            win32_append_narrow(&file, line.FileName, SIZE_MAX);
        found(context, symbol.si.Name, file.length ? must_string(&file) : NULL, line.LineNumber);
    }
    text_free(&file);
}

FrameDetail resolver_find(Resolver *resolver, uint64_t address, ResolvedFrame *found,
                          void *context) {
    SYMBOL_INFO_PACKAGE symbol = {
        .si = {.SizeOfStruct = sizeof(SYMBOL_INFO), .MaxNameLen = MAX_SYM_NAME}};
    IMAGEHLP_LINEW64 line = {.SizeOfStruct = sizeof line};
    DWORD64 offset;
    DWORD column;
    address += resolver->base;
    find_inlined(resolver, address, found, context);
    bool has_line = SymGetLineFromAddrW64(resolver, address, &column, &line);
    /* With only exports to go by, the nearest symbol is some other function's. */
    bool has_function = SymFromAddr(resolver, address, &offset, &symbol.si) &&
                        (has_line || offset < symbol.si.Size);
    Text file = {0};
    if (has_line)
        win32_append_narrow(&file, line.FileName, SIZE_MAX);
    if (has_line || has_function)
        found(context, has_function ? symbol.si.Name : NULL, has_line ? must_string(&file) : NULL,
              has_line ? line.LineNumber : 0);
    text_free(&file);
    if (has_line)
        return FRAME_DETAIL_WHOLE;
    return has_function ? FRAME_DETAIL_FUNCTION : FRAME_DETAIL_NONE;
}
