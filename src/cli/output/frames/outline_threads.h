/* The part of the crash report that tells of threads which are stuck in a wait. */
#ifndef GPUNAMES_CLI_OUTPUT_FRAMES_OUTLINE_THREADS_H
#define GPUNAMES_CLI_OUTPUT_FRAMES_OUTLINE_THREADS_H

#include "cli/output/outline.h"

/* Adds each wait with its objects and its stack. The process must have its objects loaded. */
void outline_stuck_threads(Outline *outline, const Process *process);

#endif
