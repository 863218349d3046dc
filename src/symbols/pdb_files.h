/* Finds the PDB file of a Windows module, and knows it by its GUID and age. */
#ifndef GPUNAMES_SYMBOLS_PDB_FILES_H
#define GPUNAMES_SYMBOLS_PDB_FILES_H

#include "symbols/module_places.h"

/* Returns the path of the file that `link` means, which lies in the arena. If there is none it
 * returns NULL, and sets `problem` to a constant. */
const char *pdb_file_find(const WantedModule *module, const PdbLink *link, Arena *arena,
                          const char **problem);

#endif
