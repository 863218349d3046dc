/* Prints crash reports as text: where the GPU was at a hang or a lost device. It keeps no state. */
#ifndef GPUNAMES_CLI_OUTPUT_CRASH_OUTPUT_H
#define GPUNAMES_CLI_OUTPUT_CRASH_OUTPUT_H

#include "analysis/crash.h"

#include <stdio.h>

void print_crash(FILE *stream, const Crash *crash);

/* Prints a report on standard error for each process of the capture that has hung or lost a
 * device. */
void print_incidents(const char *path);

#endif
