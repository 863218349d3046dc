/* Demangled C++ and Rust functions, as people read and write them. The text is foreign, and need
 * not be well formed. Any thread may call these. */
#ifndef GPUNAMES_SYMBOLS_FUNCTION_NAMES_H
#define GPUNAMES_SYMBOLS_FUNCTION_NAMES_H

#include "os/text.h"

/* Appends its scopes and name alone: "void ui::Pool<int>::grow<2>(int) const" is "ui::Pool::grow",
 * and "<ui::Pool as Drop>::drop" is "ui::Pool::drop". */
void function_shorten(const char *function, Text *text);

/* "Scene::load" also matches "Scene::load(int)", and the short form of any function. A NULL
 * function matches nothing. */
bool function_matches(const char *glob, const char *function);

#endif
