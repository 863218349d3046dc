/* Prints the summary of a run, as `run` and `check` give it, with the verdicts of its gates and
 * budgets. The caller owns the recording. */
#ifndef GPUNAMES_CLI_OUTPUT_SUMMARY_H
#define GPUNAMES_CLI_OUTPUT_SUMMARY_H

#include "cli/checks_option.h"

/* Returns whether a check fails, which it also does where the capture is not whole. The recording
 * has its objects loaded, or is zeroed if nothing was recorded. */
bool summary_print(Recording *recording, Checks *checks, bool writes_json);

#endif
