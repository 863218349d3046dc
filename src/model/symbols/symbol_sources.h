/* The files that modules' symbols are read from. A run may have a thousand processes of one
 * program, so they share each module's source and all that was found in it. For one thread. */
#ifndef GPUNAMES_MODEL_SYMBOLS_SYMBOL_SOURCES_H
#define GPUNAMES_MODEL_SYMBOLS_SYMBOL_SOURCES_H

#include "model/symbols/symbol.h"

typedef struct SymbolSource {
    const char *path;    /* the module's */
    Resolver *resolver;  /* NULL if there is nothing to read */
    const char *problem; /* as resolver_open() gives it */
    IdMap frame_index;   /* by address */
    LIST_OF(FrameSymbols) frames;
} SymbolSource;

/* Sources, and the symbols that they gave, last until the last hold is released. */
void symbol_sources_hold(void);
void symbol_sources_release(void);

SymbolSource *symbol_source_of(const WantedModule *module);
FrameSymbols symbol_source_find(SymbolSource *source, uint64_t return_address);

#endif
