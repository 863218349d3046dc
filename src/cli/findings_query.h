/* Runs a command that prints some of a capture's findings about objects, less those that
 * --suppressions leaves out. */
#ifndef GPUNAMES_CLI_FINDINGS_QUERY_H
#define GPUNAMES_CLI_FINDINGS_QUERY_H

#include "analysis/findings.h"
#include "cli/command.h"

/* It may add notes to the recording, which are said afterwards. */
typedef void FindingsPrinter(Recording *recording, Findings *findings, bool wants_json);

/* `kinds` is as for findings_make(). Returns the exit status. */
int findings_query(const Arguments *arguments, unsigned kinds, FindingsPrinter *print);

#endif
