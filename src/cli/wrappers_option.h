/* The --wrappers option, which every command that shows a site has. main.c loads it. */
#ifndef GPUNAMES_CLI_WRAPPERS_OPTION_H
#define GPUNAMES_CLI_WRAPPERS_OPTION_H

#include "cli/command.h"

#define OPTION_WRAPPERS                                                                            \
    {                                                                                              \
        .name = "wrappers", .value_name = "FILE",                                                  \
        .help = "look for sites past the code that a rule matches; may be repeated"                \
    }

/* On failure it says why. */
bool wrappers_load_option(const Arguments *arguments);

#endif
