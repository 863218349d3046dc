/* Records how a process ended in the header of its capture file. A process cannot record its own
 * exit status or the signal that killed it, so its parent does. Any thread may call it. */
#ifndef GPUNAMES_CAPTURE_ENDING_H
#define GPUNAMES_CAPTURE_ENDING_H

#include "capture/format.h"

/* The process must have ended. `code` is the exit status or the signal, as `end` says. A file that
 * cannot be written stays as it is, and readers then go by what the process itself recorded. */
void capture_write_ending(const char *path, CaptureEnd end, uint32_t code);

#endif
