/* A DWARF package (.dwp), which libdw reads only from version 0.191 and only beside its module.
 * DWARF 5 describes it in section 7.3.5; GNU's version 2, for DWARF 4, differs little. */
#ifndef GPUNAMES_SYMBOLS_DWARF_PACKAGE_H
#define GPUNAMES_SYMBOLS_DWARF_PACKAGE_H

#include "os/text.h"
#include "symbols/dwarf/libdw.h"

/* Gives one unit as the .dwo file that it came from, for the caller to free. False if the package
 * does not have it. */
bool package_extract(Elf *package, uint64_t unit_id, Text *dwo);

#endif
