/* The --suppressions option. */
#ifndef GPUNAMES_CLI_EXCUSES_H
#define GPUNAMES_CLI_EXCUSES_H

#include "analysis/suppressions.h"
#include "cli/command.h"

#define OPTION_SUPPRESSIONS                                                                        \
    { "suppressions", 0, "FILE", "leave out what a rule in the file matches; may be repeated" }

/* On failure it says why, and there is nothing to free. */
bool excuses_load(Suppressions *suppressions, const Arguments *arguments);

/* Says how much was suppressed, and which rules matched nothing. */
void excuses_report(const Suppressions *suppressions, size_t suppressed);

#endif
