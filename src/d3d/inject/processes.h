/* The program's children, which get the hooks and our settings too. */
#ifndef GPUNAMES_D3D_INJECT_PROCESSES_H
#define GPUNAMES_D3D_INJECT_PROCESSES_H

#include "d3d/inject/modules.h"

extern const Export process_exports[];

/* Called once, as the hook DLL is loaded. Takes over the settings of the parent, if it has any. */
void processes_start(HMODULE self);

#endif
