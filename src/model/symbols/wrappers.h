/* Code that makes objects on another's behalf, and that a site is looked for past: allocators,
 * bindings, standard libraries and foreign-function glue. For one thread. */
#ifndef GPUNAMES_MODEL_SYMBOLS_WRAPPERS_H
#define GPUNAMES_MODEL_SYMBOLS_WRAPPERS_H

#include "model/symbols/symbol.h"

/* Extends the built-in list for the rest of the command; call it before any capture is opened. A
 * NULL glob matches anything. The globs are copied. */
void wrappers_add(const char *function, const char *module);

bool symbol_is_wrapper(const Symbol *symbol);

/* As rules match them: either spelling of the function, and the module's name or whole path. */
bool symbol_function_matches(const Symbol *symbol, const char *glob);
bool symbol_module_matches(const Symbol *symbol, const char *glob);

#endif
