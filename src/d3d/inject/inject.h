/* Getting the hook DLL into another process. Thread-safe. */
#ifndef GPUNAMES_D3D_INJECT_INJECT_H
#define GPUNAMES_D3D_INJECT_INJECT_H

#include "os/win32/win32.h"

/* Has a process that was created suspended load the library, before its own code runs. Says why
 * not, if it cannot. */
bool inject(const PROCESS_INFORMATION *process, const wchar_t *library);

bool inject_has_our_bitness(HANDLE process);
/* Whether its program lies in the Windows folder. */
bool inject_is_systems_own(HANDLE process);

#endif
