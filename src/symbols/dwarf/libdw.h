/* libdw and its libelf, opened when they are first wanted. For one thread. */
#ifndef GPUNAMES_SYMBOLS_DWARF_LIBDW_H
#define GPUNAMES_SYMBOLS_DWARF_LIBDW_H

#include "base/bytes.h"
#include "base/late_library.h"
#include "os/file.h"

#include <dwarf.h>
#include <elfutils/libdwelf.h>
#include <elfutils/libdwfl.h>

/* clang-format off */
#define LIBDW_FUNCTIONS(X) \
    X(dwarf_attr) X(dwarf_attr_integrate) X(dwarf_begin_elf) X(dwarf_child) X(dwarf_cu_info) \
    X(dwarf_end) X(dwarf_filesrc) X(dwarf_formstring) X(dwarf_formudata) X(dwarf_get_units) \
    X(dwarf_getalt) X(dwarf_getelf) X(dwarf_getsrc_die) X(dwarf_getsrcfiles) X(dwarf_haspc) \
    X(dwarf_lineno) X(dwarf_linesrc) X(dwarf_lowpc) X(dwarf_ranges) X(dwarf_setalt) \
    X(dwarf_siblingof) X(dwarf_tag) X(dwelf_dwarf_gnu_debugaltlink) X(dwelf_elf_gnu_build_id) \
    X(dwelf_elf_gnu_debuglink) X(dwfl_begin) X(dwfl_end) X(dwfl_module_getelf) \
    X(dwfl_module_getsym_info) X(dwfl_module_getsymtab) X(dwfl_offline_section_address) \
    X(dwfl_report_elf) X(dwfl_report_end) X(elf_begin) X(elf_compress) X(elf_end) X(elf_getdata) \
    X(elf_getshdrstrndx) X(elf_kind) X(elf_memory) X(elf_nextscn) X(elf_rawfile) X(elf_strptr) \
    X(elf_version) X(gelf_getshdr)
/* clang-format on */

extern struct Libdw { LIBDW_FUNCTIONS(LATE_FIELD) } libdw;

/* It must have returned true before anything else here is used. */
bool libdw_open(void);

typedef struct ElfFile {
    OsFile file;
    Elf *elf; /* NULL if it is not open */
} ElfFile;

/* False if it is missing, or no ELF file. */
bool elf_file_open(ElfFile *file, const char *path);
void elf_file_close(ElfFile *file);

/* NULL if the file has no content for it. ".zdebug_info" counts as ".debug_info". */
Elf_Scn *elf_find_section(Elf *elf, const char *name);
/* Inflated, and valid as long as the file is open. Empty if there is none. */
Bytes elf_section_bytes(Elf *elf, const char *name);

/* NULL or 0 if the entry has none. A string may also be that of the entry's declaration. */
const char *die_string(Dwarf_Die *die, unsigned attribute);
Dwarf_Word die_number(Dwarf_Die *die, unsigned attribute);

#endif
