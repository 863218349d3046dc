/* Starts the recording of a Direct3D program. The hooks put that off until there is something to
 * record, so that a process which never uses Direct3D leaves no file. Any thread may call it. */
#ifndef GPUNAMES_D3D_RECORDING_H
#define GPUNAMES_D3D_RECORDING_H

#include <stdbool.h>

/* Starts the recording unless it has begun. Returns false if nothing can be recorded. */
bool recording_start(void);

#endif
