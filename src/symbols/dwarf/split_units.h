/* With -gsplit-dwarf a module keeps only a skeleton of each unit, and the functions are in a .dwo
 * file or a package. This finds them, also where they have been moved. */
#ifndef GPUNAMES_SYMBOLS_DWARF_SPLIT_UNITS_H
#define GPUNAMES_SYMBOLS_DWARF_SPLIT_UNITS_H

#include "symbols/dwarf/libdw.h"
#include "symbols/module_places.h"

enum {
    SPLIT_FOLDER_COUNT = 4
};

/* Zero has nowhere to look but where the compiler wrote. */
typedef struct SplitUnits {
    const char *folders[SPLIT_FOLDER_COUNT];
    const char *names[2]; /* of the module and its debug file, which a package is named after */
    bool were_packages_sought;
    LIST_OF(ElfFile) packages;
    LIST_OF(struct StandIn) stand_ins;
    Arena arena;
} SplitUnits;

void split_units_prepare(SplitUnits *units, const WantedModule *module, const char *debug_file);
void split_units_close(SplitUnits *units);

/* Gives the root entry of a skeleton's unit, which lasts until they are closed. */
bool split_units_find(SplitUnits *units, Dwarf *dwarf, Dwarf_Die *skeleton, Dwarf_Die *root);

#endif
