/* Reads PDB files on Linux, by asking llvm-symbolizer. One process of it answers for all that are
 * open. These are for one thread. */
#ifndef GPUNAMES_SYMBOLS_PDB_LLVM_SYMBOLIZER_H
#define GPUNAMES_SYMBOLS_PDB_LLVM_SYMBOLIZER_H

#include "symbols/resolver.h"

/* Appends the tool's path; false if there is none. */
bool llvm_symbolizer_find(Text *path);

typedef struct Pdb Pdb;

/* Returns NULL, and sets `problem` to a constant, if the module's PDB cannot be used. */
Pdb *pdb_open(const WantedModule *module, const PdbLink *link, const char **problem);
void pdb_close(Pdb *pdb);

/* Does what resolver_find() does. */
FrameDetail pdb_find(Pdb *pdb, uint64_t address, ResolvedFrame *found, void *context);

#endif
