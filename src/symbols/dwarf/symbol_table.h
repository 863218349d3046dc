/* The functions of an ELF file's symbol table, sorted once: libdw searches it from end to end. */
#ifndef GPUNAMES_SYMBOLS_DWARF_SYMBOL_TABLE_H
#define GPUNAMES_SYMBOLS_DWARF_SYMBOL_TABLE_H

#include "symbols/dwarf/libdw.h"
#include "symbols/dwarf/ranges.h"

/* Zero is empty. */
typedef struct SymbolTable {
    Dwfl *session;
    Dwfl_Module *module;
    Ranges functions;
} SymbolTable;

void symbol_table_open(SymbolTable *table, const char *path);
void symbol_table_close(SymbolTable *table);

/* NULL if no function holds the address. The name lasts as long as the table. */
const char *symbol_table_find(const SymbolTable *table, uint64_t address);

#endif
