/* From a linker's name for a function to the programmer's. For one thread. */
#ifndef GPUNAMES_SYMBOLS_DEMANGLE_H
#define GPUNAMES_SYMBOLS_DEMANGLE_H

#include "os/text.h"

/* Without libiberty, C++ is left to the C++ library and Rust stays mangled. */
bool demangle_has_libiberty(void);

/* Appends the function's name, without Rust's hash or the suffix of a compiler's copy, which
 * change from build to build. */
void demangle(const char *name, Text *function);

/* Appends the name as c++filt would spell it if it knew C++ alone, with hash and suffix. */
void demangle_verbatim(const char *name, Text *function);

#endif
