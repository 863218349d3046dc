/* Gets the hook DLL into another process. The caller keeps the process's handles. Any thread may
 * call these. */
#ifndef GPUNAMES_D3D_INJECT_INJECT_H
#define GPUNAMES_D3D_INJECT_INJECT_H

#include "os/win32/win32.h"

/* With this option, a starter loads the hooks into a process on another's behalf. The caller's id
 * follows, and its handles of the process and of its thread. */
#define INJECT_OPTION "--inject"

/* Has a process that was created suspended load the hooks of its bitness before its own code runs.
 * They lie in the folder of `ours`, a module of gpunames, where NULL is the program. Returns NULL,
 * or else the reason why it cannot be done. */
const char *inject(const PROCESS_INFORMATION *process, HMODULE ours);
/* Prints the reason instead, and returns whether it was done. */
bool inject_and_warn(const PROCESS_INFORMATION *process, HMODULE ours);

bool inject_has_our_bitness(HANDLE process);
/* Whether the process's executable lies in the Windows folder. */
bool inject_is_systems_own(HANDLE process);
bool inject_is_starter(HANDLE process);

#endif
