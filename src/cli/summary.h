/* What `run` says when the program has ended, and the --fail-on gate. */
#ifndef GPUNAMES_CLI_SUMMARY_H
#define GPUNAMES_CLI_SUMMARY_H

#include "analysis/suppressions.h"
#include "cli/command.h"

typedef enum Gate {
    GATE_LEAKS,
    GATE_LIVE,
    GATE_ERRORS,
    GATE_UNNAMED,
    GATE_COUNT,
} Gate;

#define GATE_WORDS "leaks, live, errors, unnamed"

/* Sets a bit for each gate that --fail-on names. Says what is wrong and returns false. */
bool gates_parse(const Arguments *arguments, unsigned *gates);

/* Returns whether a gate trips, which it also does where the capture is not whole.
 * The folder is NULL if nothing was recorded. */
bool summary_print(const char *folder, unsigned gates, Suppressions *suppressions);

#endif
