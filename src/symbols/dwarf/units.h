/* From an address to its line and functions in DWARF. The units are listed once, and a unit's
 * functions when the first address in it is asked for. */
#ifndef GPUNAMES_SYMBOLS_DWARF_UNITS_H
#define GPUNAMES_SYMBOLS_DWARF_UNITS_H

#include "symbols/dwarf/ranges.h"
#include "symbols/dwarf/split_units.h"
#include "symbols/resolver.h"

/* Zero is empty. The caller keeps `dwarf` open until they are closed. */
typedef struct Units {
    Dwarf *dwarf;
    LIST_OF(struct Unit) list;
    Ranges ranges;
    SplitUnits split;
} Units;

void units_list(Units *units, Dwarf *dwarf);
void units_close(Units *units);

/* As resolver_find(). `symbol` is what the symbol table has there, or NULL. */
FrameDetail units_find(Units *units, uint64_t address, const char *symbol, ResolvedFrame *found,
                       void *context);

#endif
