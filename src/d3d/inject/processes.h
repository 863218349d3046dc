/* Hooks the creation of processes, so that the program's children get the hook DLL and the settings
 * too. The module owns a copy of the settings. The handlers run on any of the program's threads. */
#ifndef GPUNAMES_D3D_INJECT_PROCESSES_H
#define GPUNAMES_D3D_INJECT_PROCESSES_H

#include "d3d/inject/modules.h"

extern const Export process_exports[];

/* Called once, as the hook DLL is loaded. Takes over the settings of the parent, if it has any. */
void processes_start(HMODULE self);

#endif
