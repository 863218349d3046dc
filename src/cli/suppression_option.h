/* The --suppressions option, which several commands share. The caller owns the loaded rules, and
 * frees them with suppressions_free(). */
#ifndef GPUNAMES_CLI_SUPPRESSION_OPTION_H
#define GPUNAMES_CLI_SUPPRESSION_OPTION_H

#include "analysis/suppressions.h"
#include "cli/command.h"

#define OPTION_SUPPRESSIONS                                                                        \
    {                                                                                              \
        .name = "suppressions", .value_name = "FILE",                                              \
        .help = "leave out what a rule in the file matches; may be repeated"                       \
    }

/* On failure it says why, and there is nothing to free. */
bool suppressions_load_option(Suppressions *suppressions, const Arguments *arguments);

enum {
    RULES_FOR_OBJECTS = 1 << 0,
    RULES_FOR_MESSAGES = 1 << 1
};

/* Says how much was suppressed, and which rules of the kinds that were tried matched nothing. */
void suppressions_print_use(const Suppressions *suppressions, unsigned tried);

#endif
