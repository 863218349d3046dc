/* Fills in a Process from the bytes of a capture file. The caller owns the Process, and one thread
 * may use it at a time. */
#ifndef GPUNAMES_MODEL_LOADING_H
#define GPUNAMES_MODEL_LOADING_H

#include "model/process.h"

/* The bytes must outlive the process. `parts` has LoadPart bits. Unless the file is readable, only
 * the process's header is filled in. */
CaptureVerdict process_load(Process *process, Bytes file, unsigned parts);
void process_free(Process *process);

#endif
