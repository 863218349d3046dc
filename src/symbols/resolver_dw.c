/* DWARF and symbol tables, through libdw. */
#include "base/late_library.h"
#include "base/mapped_file.h"
#include "os/host.h"
#include "symbols/dwarf_in_pe.h"
#include "symbols/resolver.h"

#include <dwarf.h>
#include <elfutils/libdwfl.h>

/* clang-format off */
#define FUNCTIONS(X) \
    X(dwarf_addrdie) X(dwarf_attr) X(dwarf_attr_integrate) X(dwarf_begin_elf) X(dwarf_child) \
    X(dwarf_end) X(dwarf_filesrc) X(dwarf_formstring) X(dwarf_formudata) X(dwarf_get_units) \
    X(dwarf_getsrc_die) X(dwarf_getsrcfiles) X(dwarf_haspc) X(dwarf_lineno) X(dwarf_linesrc) \
    X(dwarf_siblingof) X(dwarf_tag) X(dwfl_begin) X(dwfl_build_id_find_elf) X(dwfl_end) \
    X(dwfl_module_addrinfo) X(dwfl_module_build_id) X(dwfl_module_getdwarf) \
    X(dwfl_module_getelf) X(dwfl_offline_section_address) X(dwfl_report_elf) X(dwfl_report_end) \
    X(dwfl_standard_find_debuginfo) X(elf_end) X(elf_memory) X(elf_version)
/* clang-format on */
LATE_LIBRARY(library, "libdw.so.1", FUNCTIONS)

const char *resolver_library(void) {
    return library_open() ? "libdw" : NULL;
}

struct Resolver {
    Dwfl_Callbacks callbacks;
    Dwfl *session;
    Dwfl_Module *module;
    uint64_t symbol_bias; /* from a recorded address to one that `module` knows */
    Dwarf *dwarf;
    uint64_t dwarf_bias;
    Text wrapped; /* of a Windows module, its DWARF as an ELF file */
    Elf *elf;
};

static const char *open_elf(Resolver *resolver, const char *path, const ModuleIdentity *module) {
    resolver->callbacks = (Dwfl_Callbacks){
        .find_elf = library.dwfl_build_id_find_elf,
        .find_debuginfo = library.dwfl_standard_find_debuginfo,
        .section_address = library.dwfl_offline_section_address,
    };
    resolver->session = library.dwfl_begin(&resolver->callbacks);
    if (!resolver->session)
        out_of_memory();
    resolver->module = library.dwfl_report_elf(resolver->session, "module", path, -1, 0, true);
    library.dwfl_report_end(resolver->session, NULL, NULL);
    Dwarf_Addr bias = 0;
    if (!resolver->module || !library.dwfl_module_getelf(resolver->module, &bias))
        return "it cannot be read";
    resolver->symbol_bias = bias;
    const unsigned char *id = NULL;
    GElf_Addr id_address;
    int id_size = library.dwfl_module_build_id(resolver->module, &id, &id_address);
    if (module->build_id_size && (id_size != (int)module->build_id_size ||
                                  memcmp(id, module->build_id, (size_t)id_size) != 0))
        return RESOLVER_REBUILT;
    resolver->dwarf = library.dwfl_module_getdwarf(resolver->module, &bias);
    resolver->dwarf_bias = resolver->symbol_bias - bias;
    return NULL;
}

static const char *open_pe(Resolver *resolver, const char *path, const ModuleIdentity *module) {
    Bytes file;
    PeFile pe;
    if (!file_map(path, &file, NULL))
        return "it cannot be read";
    bool matches =
        pe_parse(&pe, file) && memcmp(pe.build_id, module->build_id, sizeof pe.build_id) == 0;
    if (matches)
        dwarf_in_pe_wrap(pe, &resolver->wrapped);
    file_unmap(file);
    if (!matches)
        return RESOLVER_REBUILT;
    library.elf_version(EV_CURRENT);
    resolver->elf = library.elf_memory(resolver->wrapped.bytes, resolver->wrapped.length);
    resolver->dwarf =
        resolver->elf ? library.dwarf_begin_elf(resolver->elf, DWARF_C_READ, NULL) : NULL;
    resolver->dwarf_bias = pe.image_base;
    return NULL;
}

Resolver *resolver_open(const char *path, const ModuleIdentity *module, const char **problem) {
    if (!library_open()) {
        *problem = "libdw is not installed (Debian: libdw1)";
        return NULL;
    }
    Resolver *resolver = must_allocate(1, sizeof *resolver);
    *problem = (module->is_windows ? open_pe : open_elf)(resolver, path, module);
    if (!*problem)
        return resolver;
    resolver_close(resolver);
    return NULL;
}

void resolver_close(Resolver *resolver) {
    if (resolver->elf) {
        library.dwarf_end(resolver->dwarf);
        library.elf_end(resolver->elf);
    }
    text_free(&resolver->wrapped);
    library.dwfl_end(resolver->session);
    free(resolver);
}

/* For the caller to free; NULL for a name that is not C++'s, or where there is no C++ library. */
static char *demangle(const char *name) {
    typedef char *Demangler(const char *, char *, size_t *, int *);
    static Demangler *demangler;
    static bool was_sought;
    if (!name || strncmp(name, "_Z", 2) != 0)
        return NULL;
    if (!was_sought) {
        Text problem = {0};
        demangler = (Demangler *)os_library_function("libstdc++.so.6", "__cxa_demangle", &problem);
        text_free(&problem);
        was_sought = true;
    }
    int status;
    return demangler ? demangler(name, NULL, NULL, &status) : NULL;
}

static void report(ResolvedFrame *found, void *context, const char *name, const char *file,
                   unsigned line) {
    char *demangled = demangle(name);
    found(context, demangled ? demangled : name, file, line);
    free(demangled);
}

/* Clang writes no table of address ranges, so the units may have to be asked one by one. */
static bool find_unit(Dwarf *dwarf, Dwarf_Addr address, Dwarf_Die *unit) {
    if (library.dwarf_addrdie(dwarf, address, unit))
        return true;
    for (Dwarf_CU *at = NULL; library.dwarf_get_units(dwarf, at, &at, NULL, NULL, unit, NULL) == 0;)
        if (library.dwarf_haspc(unit, address) == 1)
            return true;
    return false;
}

static const char *string_attribute(Dwarf_Die *die, unsigned name) {
    Dwarf_Attribute attribute;
    return library.dwarf_formstring(library.dwarf_attr_integrate(die, name, &attribute));
}

static Dwarf_Word number_attribute(Dwarf_Die *die, unsigned name) {
    Dwarf_Attribute attribute;
    Dwarf_Word number = 0;
    library.dwarf_formudata(library.dwarf_attr(die, name, &attribute), &number);
    return number;
}

enum {
    MAX_INLINING = 64,
    MAX_NESTING = 256
};

typedef struct Functions {
    Dwarf_Die dies[MAX_INLINING]; /* outermost first */
    size_t count;
} Functions;

/* Not dwarf_getscopes(), which misses lambdas and functions inlined from another unit. */
static bool find_functions(Dwarf_Die *parent, Dwarf_Addr address, Functions *found, int depth) {
    Dwarf_Die die;
    if (depth > MAX_NESTING || library.dwarf_child(parent, &die) != 0)
        return false;
    do {
        int tag = library.dwarf_tag(&die);
        bool is_function = tag == DW_TAG_subprogram || tag == DW_TAG_inlined_subroutine;
        bool has_code = is_function || tag == DW_TAG_lexical_block;
        bool holds_it = has_code && library.dwarf_haspc(&die, address) == 1;
        if (holds_it && is_function && found->count < MAX_INLINING)
            found->dies[found->count++] = die;
        bool may_hold_it =
            !found->count && (has_code || tag == DW_TAG_namespace || tag == DW_TAG_class_type ||
                              tag == DW_TAG_structure_type);
        if (((holds_it || may_hold_it) && find_functions(&die, address, found, depth + 1)) ||
            holds_it)
            return true;
    } while (library.dwarf_siblingof(&die, &die) == 0);
    return false;
}

void resolver_find(Resolver *resolver, uint64_t address, ResolvedFrame *found, void *context) {
    const char *symbol = NULL;
    if (resolver->module) {
        GElf_Off offset;
        GElf_Sym entry;
        symbol = library.dwfl_module_addrinfo(resolver->module, address + resolver->symbol_bias,
                                              &offset, &entry, NULL, NULL, NULL);
        /* In a stripped file the nearest symbol is some other function's. */
        if (symbol && offset >= entry.st_size)
            symbol = NULL;
    }
    Dwarf_Die unit;
    Functions functions = {.count = 0};
    const char *file = NULL;
    int line = 0;
    address += resolver->dwarf_bias;
    if (resolver->dwarf && find_unit(resolver->dwarf, address, &unit)) {
        Dwarf_Line *row = library.dwarf_getsrc_die(&unit, address);
        if (row && library.dwarf_lineno(row, &line) == 0)
            file = library.dwarf_linesrc(row, NULL, NULL);
        find_functions(&unit, address, &functions, 0);
    }
    if (!functions.count && (symbol || file))
        report(found, context, symbol, file, (unsigned)line);
    for (size_t i = functions.count; i-- > 0;) {
        Dwarf_Die *function = &functions.dies[i];
        const char *name = string_attribute(function, DW_AT_linkage_name);
        if (!name && i == 0 && symbol && strncmp(symbol, "_Z", 2) == 0)
            name = symbol;
        report(found, context, name ? name : string_attribute(function, DW_AT_name), file,
               (unsigned)line);
        Dwarf_Files *files;
        file = library.dwarf_getsrcfiles(&unit, &files, NULL) == 0
                   ? library.dwarf_filesrc(files, number_attribute(function, DW_AT_call_file), NULL,
                                           NULL)
                   : NULL;
        line = (int)number_attribute(function, DW_AT_call_line);
    }
}
