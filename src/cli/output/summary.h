/* Prints the summary that `run` gives when the program has ended, with the verdict of --fail-on. It
 * opens and closes the capture itself. */
#ifndef GPUNAMES_CLI_OUTPUT_SUMMARY_H
#define GPUNAMES_CLI_OUTPUT_SUMMARY_H

#include "analysis/suppressions.h"
#include "cli/command.h"

#define GATE_WORDS "leaks, live, errors, unnamed, growth, refused"

/* Sets a bit for each gate that --fail-on names. On a mistake it prints what is wrong and returns
 * false. */
bool gates_parse(const Arguments *arguments, unsigned *gates);

/* Returns whether a gate fails, which it also does where the capture is not whole. The folder is
 * NULL if nothing was recorded. `has_unmarked_gap` says that a process could not record, and that
 * the capture does not show it. */
bool summary_print(const char *folder, bool has_unmarked_gap, unsigned gates,
                   Suppressions *suppressions);

#endif
