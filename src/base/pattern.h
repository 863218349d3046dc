/* Names that differ only in their numbers, such as "Tile (3, -1)" and "Tile (4, 0)", have one
 * pattern: "Tile (*, *)". The recorder and the analysis must agree on it, so both use this. Nothing
 * here has state, so any thread may call it. */
#ifndef GPUNAMES_BASE_PATTERN_H
#define GPUNAMES_BASE_PATTERN_H

#include "base/bytes.h"
#include "os/text.h"

/* Appends the name with a star for each number. A number may have a sign and a fraction, or be
 * hexadecimal: after "0x", as a whole word of four or more such digits, or as a part of a UUID. A
 * pattern is its own pattern. */
void pattern_append(Text *pattern, Bytes name);

/* The same, but the last part of a name with slashes becomes a star as well. */
void pattern_append_wide(Text *pattern, Bytes name);

#endif
