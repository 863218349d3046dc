#ifndef GPUNAMES_D3D_INJECT_H
#define GPUNAMES_D3D_INJECT_H

#include "os/win32/win32.h"

/* Has a process that was created suspended load the library, before its own code runs. Says why
 * not, if it cannot. */
void inject(const PROCESS_INFORMATION *process, const wchar_t *library);

#endif
