/* Matching of names against shell-style patterns. It has no state, so any thread may call it. */
#ifndef GPUNAMES_BASE_GLOB_H
#define GPUNAMES_BASE_GLOB_H

#include <stdbool.h>

/* `*` is any run of characters, slashes too; `?` is one; `[a-z]` and `[!a-z]` are sets; a backslash
 * makes the next one literal. A text equal to the pattern always matches, so that a name like
 * "lights[3]" finds itself. */
bool glob_matches(const char *pattern, const char *text);

#endif
