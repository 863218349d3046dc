/* mingw puts DWARF in Windows executables, and libdw reads it only from ELF files. */
#ifndef GPUNAMES_SYMBOLS_DWARF_DWARF_IN_PE_H
#define GPUNAMES_SYMBOLS_DWARF_DWARF_IN_PE_H

#include "os/text.h"
#include "symbols/pe.h"

/* An ELF file that has the executable's debug sections and nothing else. The caller frees it. */
Text dwarf_in_pe_wrap(PeFile pe);

#endif
