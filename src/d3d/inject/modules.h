/* Hooks functions that DLLs export, in their export tables and in the imports of every module. The
 * module's state changes only under the Windows loader lock, so call modules_start() from
 * DllMain. */
#ifndef GPUNAMES_D3D_INJECT_MODULES_H
#define GPUNAMES_D3D_INJECT_MODULES_H

#include "d3d/thunks.h"

typedef struct Export {
    const wchar_t *module; /* NULL ends a list of exports. */
    const char *name;
    Method method;
} Export;

/* Hooks the exports in the modules that are loaded now or later. `exports` is an array of lists
 * that ends in NULL, and must last for ever. */
void modules_start(HMODULE self, const Export *const *exports);

#endif
