/* How many columns of a terminal a character takes, whatever the locale. The answer comes from
 * utf8proc, which is opened for the first character outside ASCII. Only one thread may call it. */
#ifndef GPUNAMES_CLI_OUTPUT_CHARACTER_WIDTH_H
#define GPUNAMES_CLI_OUTPUT_CHARACTER_WIDTH_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Without utf8proc, every character counts as one column. */
size_t character_width(uint32_t code_point);

/* Whether this build has utf8proc, and this machine does too. */
bool character_widths_are_known(void);

#endif
