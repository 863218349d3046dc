/* How gpunames speaks to the user from inside a program. Any thread may call it. */
#ifndef GPUNAMES_BASE_SAY_H
#define GPUNAMES_BASE_SAY_H

#include "base/text.h"

/* Prints one line on standard error, after "gpunames: ". Control characters and invalid UTF-8 are
 * escaped, so the arguments may hold text from the program. */
void say(const char *format, ...) OS_PRINTF(1, 2);

#endif
