/* Crash reports, for people. */
#ifndef GPUNAMES_CLI_OUTPUT_CRASH_OUTPUT_H
#define GPUNAMES_CLI_OUTPUT_CRASH_OUTPUT_H

#include "analysis/crash.h"

#include <stdio.h>

void print_crash(FILE *stream, const Crash *crash);

/* On standard error, for each process of the capture that has had a hang or lost a device. */
void print_incidents(const char *path);

#endif
