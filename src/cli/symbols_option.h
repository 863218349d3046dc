/* Storing symbols, as `run` and `symbolize` both do. */
#ifndef GPUNAMES_CLI_SYMBOLS_OPTION_H
#define GPUNAMES_CLI_SYMBOLS_OPTION_H

#include "cli/command.h"
#include "model/symbols/symbolize.h"

#define OPTION_DEBUGINFOD                                                                          \
    { .name = "debuginfod", .help = "ask the servers of DEBUGINFOD_URLS for missing debug files" }

/* Says why and returns false if the option is given and no server can be asked. */
bool symbols_check_option(const Arguments *arguments);

/* As symbolize(), with a server if the option is given. */
void symbols_store(Symbolizing *result, const char *path, const Arguments *arguments);

/* For the end of `run`, where a failure is a warning. */
void symbols_store_quietly(const char *path, const Arguments *arguments);

#endif
