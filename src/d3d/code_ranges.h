/* Where the code of the hook DLL and of the runtime (Direct3D's own DLLs) lies in memory. A hook
 * looks its return address up here, to tell the program's calls from all others. */
#ifndef GPUNAMES_D3D_CODE_RANGES_H
#define GPUNAMES_D3D_CODE_RANGES_H

#include "os/win32/win32.h"

/* Each takes a module's base address. The caller must hold the Windows loader lock. */
void code_ranges_set_ours(const void *module);
void code_ranges_add_runtime(const void *module);
void code_ranges_remove(const void *module);

/* Any thread may call the rest. */

/* Whether the address is in the hook DLL. */
bool code_is_ours(const void *address);
/* Whether the address is in the runtime or in the hook DLL, and so not in the program. */
bool code_is_runtime(const void *address);

/* Keeps the runtime's DLLs loaded for good, since hooks and tracked objects point into them. */
void code_ranges_pin_runtime(void);

#endif
