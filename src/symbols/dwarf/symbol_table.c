#include "symbols/dwarf/symbol_table.h"

/* Of a function's several names, a global one is taken before a weak or a local one. */
enum {
    BINDING_SHIFT = 30,
    MOST_SYMBOLS = 1 << BINDING_SHIFT
};

/* libdw's own search would ask the servers of DEBUGINFOD_URLS. */
static int find_no_debug_file(Dwfl_Module *module, void **user, const char *name, Dwarf_Addr base,
                              const char *file, const char *link, GElf_Word crc, char **found) {
    (void)module, (void)user, (void)name, (void)base, (void)file, (void)link, (void)crc,
        (void)found;
    return -1;
}

/* Through libdwfl, which also reads the compressed table that Fedora's stripped files have. */
void symbol_table_open(SymbolTable *table, const char *path) {
    static Dwfl_Callbacks callbacks = {.find_debuginfo = find_no_debug_file};
    callbacks.section_address = libdw.dwfl_offline_section_address;
    table->session = libdw.dwfl_begin(&callbacks);
    if (!table->session)
        out_of_memory();
    table->module = libdw.dwfl_report_elf(table->session, "module", path, -1, 0, true);
    libdw.dwfl_report_end(table->session, NULL, NULL);
    Dwarf_Addr bias = 0;
    if (!table->module || !libdw.dwfl_module_getelf(table->module, &bias))
        return;
    int count = libdw.dwfl_module_getsymtab(table->module);
    for (int i = 1; i < count && i < MOST_SYMBOLS; i++) {
        GElf_Sym entry;
        GElf_Addr address;
        const char *name =
            libdw.dwfl_module_getsym_info(table->module, i, &entry, &address, NULL, NULL, NULL);
        if (!name || !*name || entry.st_shndx == SHN_UNDEF ||
            GELF_ST_TYPE(entry.st_info) == STT_TLS || GELF_ST_TYPE(entry.st_info) == STT_OBJECT)
            continue;
        size_t rank = (size_t)(GELF_ST_BIND(entry.st_info) != STB_GLOBAL) +
                      (GELF_ST_BIND(entry.st_info) == STB_LOCAL);
        ranges_add(&table->functions, address - bias, address - bias + entry.st_size,
                   rank << BINDING_SHIFT | (size_t)i);
    }
    ranges_sort(&table->functions);
}

void symbol_table_close(SymbolTable *table) {
    libdw.dwfl_end(table->session);
    free(table->functions.items);
}

const char *symbol_table_find(const SymbolTable *table, uint64_t address) {
    size_t item = ranges_find(&table->functions, address);
    GElf_Sym entry;
    GElf_Addr start;
    return item == NOT_FOUND
               ? NULL
               : libdw.dwfl_module_getsym_info(table->module, (int)(item % MOST_SYMBOLS), &entry,
                                               &start, NULL, NULL, NULL);
}
