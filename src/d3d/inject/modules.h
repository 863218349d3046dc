/* The program's modules: which are Direct3D's, and the hooks on the functions that they export. */
#ifndef GPUNAMES_D3D_INJECT_MODULES_H
#define GPUNAMES_D3D_INJECT_MODULES_H

#include "d3d/thunks.h"

typedef struct Export {
    const wchar_t *module; /* NULL ends a list */
    const char *name;
    Method method;
} Export;

/* Hooks the lists of exports, which end in NULL, in the modules that are loaded or will be. */
void modules_start(HMODULE self, const Export *const *exports);

#endif
