/* DWARF and symbol tables, through libdw; and a Windows module's PDB, through llvm-symbolizer. */
#include "base/mapped_file.h"
#include "symbols/dwarf/debug_files.h"
#include "symbols/dwarf/dwarf_in_pe.h"
#include "symbols/dwarf/symbol_table.h"
#include "symbols/dwarf/units.h"
#include "symbols/pdb/llvm_symbolizer.h"

const char *resolver_library(void) {
    return libdw_open() ? "libdw" : NULL;
}

typedef struct DebugFile {
    ElfFile file;
    Dwarf *dwarf;
} DebugFile;

struct Resolver {
    SymbolTable symbols;
    DebugFile own;
    DebugFile common; /* what dwz took out of several debug files, if libdw did not find it */
    Units units;
    uint64_t bias; /* from a recorded address to DWARF's */
    Text wrapped;  /* of a Windows module, its DWARF as an ELF file */
    Elf *wrapped_elf;
    Pdb *pdb;
};

static bool debug_file_open(DebugFile *debug, const char *path) {
    if (path && elf_file_open(&debug->file, path))
        debug->dwarf = libdw.dwarf_begin_elf(debug->file.elf, DWARF_C_READ, NULL);
    return debug->dwarf != NULL;
}

static void debug_file_close(DebugFile *debug) {
    libdw.dwarf_end(debug->dwarf);
    elf_file_close(&debug->file);
}

/* Every stack ends in it, and its debug file takes longer to inflate than a small program to run.
 * Its functions' names say enough. */
static bool is_c_library(const char *path) {
    const char *name = path_base_name(path);
    return strncmp(name, "libc.so.", strlen("libc.so.")) == 0 ||
           strncmp(name, "ld-linux", strlen("ld-linux")) == 0;
}

static void open_common_file(Resolver *resolver, const WantedModule *module, Arena *arena) {
    WantedModule common = {.capture_folder = module->capture_folder};
    const void *id;
    ssize_t size = libdw.dwelf_dwarf_gnu_debugaltlink(resolver->own.dwarf, &common.path, &id);
    if (size <= 0 || libdw.dwarf_getalt(resolver->own.dwarf))
        return;
    common.build_id = (Bytes){.data = id, .size = (size_t)size};
    if (debug_file_open(&resolver->common, debug_file_find(&common, arena)))
        libdw.dwarf_setalt(resolver->own.dwarf, resolver->common.dwarf);
}

static bool open_elf(Resolver *resolver, const WantedModule *module, Arena *arena,
                     const char **problem) {
    const char *path = debug_file_find(module, arena);
    if (!path)
        return false;
    symbol_table_open(&resolver->symbols, path);
    if (is_c_library(module->path))
        return true;
    if (debug_file_open(&resolver->own, path)) {
        open_common_file(resolver, module, arena);
        split_units_prepare(&resolver->units.split, module, path);
        units_list(&resolver->units, resolver->own.dwarf);
    } else if (resolver->own.file.elf && elf_find_section(resolver->own.file.elf, ".debug_info")) {
        *problem = "its debug information is damaged, or compressed in a way that this libdw "
                   "does not know";
    }
    return true;
}

/* False if it is not the module. It fills in `link` unless the capture has. */
static bool open_pe_copy(Resolver *resolver, const WantedModule *module, const char *path,
                         Arena *arena, PdbLink *link) {
    Bytes file;
    PeFile pe;
    if (!file_map(path, &file, NULL))
        return false;
    bool matches = pe_parse(&pe, file) && pe_is_build(&pe, module->build_id);
    if (matches) {
        resolver->wrapped = dwarf_in_pe_wrap(pe);
        resolver->bias = pe.image_base;
        resolver->wrapped_elf = libdw.elf_memory(resolver->wrapped.bytes, resolver->wrapped.length);
        if (resolver->wrapped_elf)
            resolver->own.dwarf = libdw.dwarf_begin_elf(resolver->wrapped_elf, DWARF_C_READ, NULL);
        units_list(&resolver->units, resolver->own.dwarf);
    }
    if (matches && !link->path) {
        *link = pe_read_pdb_link(&pe);
        link->path = arena_string(arena, link->path);
    }
    file_unmap(file);
    return matches;
}

static bool open_pe(Resolver *resolver, const WantedModule *module, Arena *arena,
                    const char **problem) {
    PdbLink link = module->pdb;
    PathList copies = {0};
    module_list_copies(module, arena, &copies);
    bool is_open = false;
    for (size_t i = 0; !is_open && i < copies.count; i++)
        is_open = open_pe_copy(resolver, module, copies.items[i], arena, &link);
    free(copies.items);
    if (!link.path)
        return is_open;
    /* A module that has a PDB may also have DWARF, for the parts that another compiler built. */
    resolver->pdb = pdb_open(module, &link, problem);
    return resolver->pdb || resolver->own.dwarf;
}

Resolver *resolver_open(const WantedModule *module, const char **problem) {
    if (!libdw_open()) {
        *problem = "libdw is not installed (Debian: libdw1)";
        return NULL;
    }
    *problem = NULL;
    Resolver *resolver = must_allocate(1, sizeof *resolver);
    Arena arena = {0};
    bool is_open = module->is_windows ? open_pe(resolver, module, &arena, problem)
                                      : open_elf(resolver, module, &arena, problem);
    arena_free(&arena);
    if (is_open)
        return resolver;
    if (!*problem)
        *problem = module_explain_absence(module);
    resolver_close(resolver);
    return NULL;
}

void resolver_close(Resolver *resolver) {
    pdb_close(resolver->pdb);
    units_close(&resolver->units);
    debug_file_close(&resolver->own);
    debug_file_close(&resolver->common);
    libdw.elf_end(resolver->wrapped_elf);
    text_free(&resolver->wrapped);
    symbol_table_close(&resolver->symbols);
    free(resolver);
}

FrameDetail resolver_find(Resolver *resolver, uint64_t address, ResolvedFrame *found,
                          void *context) {
    FrameDetail detail = units_find(&resolver->units, address + resolver->bias,
                                    symbol_table_find(&resolver->symbols, address), found, context);
    return detail == FRAME_DETAIL_NONE && resolver->pdb
               ? pdb_find(resolver->pdb, address, found, context)
               : detail;
}
