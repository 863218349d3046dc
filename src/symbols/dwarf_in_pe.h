/* mingw puts DWARF in Windows executables, and libdw reads it only from ELF files. */
#ifndef GPUNAMES_SYMBOLS_DWARF_IN_PE_H
#define GPUNAMES_SYMBOLS_DWARF_IN_PE_H

#include "os/text.h"
#include "symbols/pe.h"

/* Lays out an ELF file that has the executable's debug sections and nothing else. */
void dwarf_in_pe_wrap(PeFile pe, Text *elf);

#endif
