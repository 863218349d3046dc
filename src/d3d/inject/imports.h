/* Makes the hook DLL the first import of a program that has not begun to run, so that it is
 * initialized before any DLL of the program. Only the process's memory is changed. */
#ifndef GPUNAMES_D3D_INJECT_IMPORTS_H
#define GPUNAMES_D3D_INJECT_IMPORTS_H

#include "os/win32/win32.h"

/* The process must be suspended and have our bitness, and will not start unless it can load the
 * library. Returns false, with the program's imports as they were, if they are of a kind that
 * cannot be extended. Any thread may call it. */
bool imports_add_library(HANDLE process, const wchar_t *library);

/* On Windows for ARM, a native process seems to have the bitness of an emulated one. */
bool imports_are_for_arm(HANDLE process);

/* The hook DLL calls this as it is loaded, so that the program finds its headers as they were. */
void imports_restore(void);

#endif
