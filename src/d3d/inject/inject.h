/* Gets the hook DLL into another process. The caller keeps the process's handles. Any thread may
 * call these. */
#ifndef GPUNAMES_D3D_INJECT_INJECT_H
#define GPUNAMES_D3D_INJECT_INJECT_H

#include "os/win32/win32.h"

/* Has a process that was created suspended load the library before its own code runs. If that
 * cannot be done, it prints why and returns false. */
bool inject(const PROCESS_INFORMATION *process, const wchar_t *library);

bool inject_has_our_bitness(HANDLE process);
/* Whether the process's executable lies in the Windows folder. */
bool inject_is_systems_own(HANDLE process);

#endif
