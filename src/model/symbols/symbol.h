/* What is known of an address in a recorded stack. */
#ifndef GPUNAMES_MODEL_SYMBOLS_SYMBOL_H
#define GPUNAMES_MODEL_SYMBOLS_SYMBOL_H

#include "symbols/resolver.h"

/* Strings are NULL, and the line 0, where they are not known. */
typedef struct Symbol {
    const char *function;
    const char *verbatim; /* the function as demangle_verbatim() has it, if that differs */
    const char *file;
    const char *module;
    uint64_t offset; /* of the return address in the module */
    unsigned line;
    bool is_inlined; /* into the next one */
    bool is_wrapper; /* as model/symbols/wrappers.h has it */
    /* It has no name, and is a library's call of its own code. This is set only in a stack. */
    bool is_library_internal;
} Symbol;

/* One address: its function, after those that were inlined there. There is at least one. */
typedef struct FrameSymbols {
    const Symbol *symbols;
    size_t count;
    FrameDetail detail;
} FrameSymbols;

#endif
