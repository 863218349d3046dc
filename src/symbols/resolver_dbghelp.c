/* PDB files and whatever else Windows' own library reads. */
#include "base/mapped_file.h"
#include "os/win32/win32.h"
#include "symbols/pe.h"
#include "symbols/resolver.h"

#include <dbghelp.h>

const char *resolver_library(void) {
    return "dbghelp";
}

/* Its address is the "process" that dbghelp knows it by. */
struct Resolver {
    DWORD64 base;
};

static Resolver *load(const char *path, const WantedModule *module, Arena *arena) {
    Bytes file;
    PeFile pe;
    if (!file_map(path, &file, NULL))
        return NULL;
    bool matches = pe_parse(&pe, file) && pe_is_build(&pe, module->build_id);
    file_unmap(file);
    if (!matches)
        return NULL;
    Resolver *resolver = must_allocate(1, sizeof *resolver);
    wchar_t *wide = win32_path(path);
    /* Given no folders, dbghelp would ask the servers of _NT_SYMBOL_PATH. */
    wchar_t *folders = win32_wide(
        arena_printf(arena, "%s;%s;.", path_folder(arena, path), module->capture_folder));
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
    module_list_copies(module, &arena, &copies);
    for (size_t i = 0; !resolver && i < copies.count; i++)
        resolver = load(copies.items[i], module, &arena);
    free(copies.items);
    arena_free(&arena);
    *problem = resolver ? NULL : module_explain_absence(module);
    if (!resolver || resolver->base)
        return resolver;
    resolver_close(resolver);
    return NULL;
}

void resolver_close(Resolver *resolver) {
    SymCleanup(resolver);
    free(resolver);
}

FrameDetail resolver_find(Resolver *resolver, uint64_t address, ResolvedFrame *found,
                          void *context) {
    SYMBOL_INFO_PACKAGE symbol = {
        .si = {.SizeOfStruct = sizeof(SYMBOL_INFO), .MaxNameLen = MAX_SYM_NAME}};
    IMAGEHLP_LINEW64 line = {.SizeOfStruct = sizeof line};
    DWORD64 offset;
    DWORD column;
    address += resolver->base;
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
