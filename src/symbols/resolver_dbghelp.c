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

Resolver *resolver_open(const char *path, const ModuleIdentity *module, const char **problem) {
    Bytes file;
    PeFile pe;
    *problem = NULL;
    if (!module->is_windows)
        *problem = "only gpunames for Linux reads a Linux module";
    else if (!file_map(path, &file, NULL))
        *problem = "it cannot be read";
    if (*problem)
        return NULL;
    bool matches =
        pe_parse(&pe, file) && memcmp(pe.build_id, module->build_id, sizeof pe.build_id) == 0;
    file_unmap(file);
    if (!matches) {
        *problem = RESOLVER_REBUILT;
        return NULL;
    }
    Resolver *resolver = must_allocate(1, sizeof *resolver);
    wchar_t *wide = win32_path(path);
    SymSetOptions(SYMOPT_UNDNAME | SYMOPT_LOAD_LINES | SYMOPT_FAIL_CRITICAL_ERRORS);
    if (wide && SymInitializeW(resolver, NULL, FALSE))
        resolver->base =
            SymLoadModuleExW(resolver, NULL, wide, NULL, pe.image_base, pe.build_id[1], NULL, 0);
    free(wide);
    if (resolver->base)
        return resolver;
    resolver_close(resolver);
    return NULL;
}

void resolver_close(Resolver *resolver) {
    SymCleanup(resolver);
    free(resolver);
}

void resolver_find(Resolver *resolver, uint64_t address, ResolvedFrame *found, void *context) {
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
}
