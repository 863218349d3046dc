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

/* Keeps Direct3D's modules loaded, since our hooks and our objects point into them. */
void modules_pin_runtime(void);

/* Whether the code is ours; or ours or Direct3D's own. */
bool modules_is_ours(const void *address);
bool modules_is_runtime(const void *address);

#endif
