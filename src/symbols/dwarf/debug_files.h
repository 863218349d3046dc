/* Finds the ELF file that says most about a module: itself, a copy, or a separate debug file. */
#ifndef GPUNAMES_SYMBOLS_DWARF_DEBUG_FILES_H
#define GPUNAMES_SYMBOLS_DWARF_DEBUG_FILES_H

#include "symbols/module_places.h"

/* The path, in the arena, or NULL if no file is of the module's build. */
const char *debug_file_find(const WantedModule *module, Arena *arena);

#endif
