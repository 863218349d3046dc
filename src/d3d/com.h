/* Direct3D's headers as C, and what they lack. */
#ifndef GPUNAMES_D3D_COM_H
#define GPUNAMES_D3D_COM_H

#include "d3d/thunks.h"

#include <d3d10_1.h>
#include <d3d11_4.h>
#include <d3d12.h>
#include <dxgi1_6.h>

#define SLOT(type, method) (offsetof(type##Vtbl, method) / sizeof(void *))

/* Newer than mingw-w64's headers. guids.c defines them. */
#define LATER_GUID(name, ...) extern const GUID later_##name;
#include "d3d/later_guids.def"
#undef LATER_GUID

/* The object as that self, or NULL. It is borrowed: the caller's reference keeps it alive. */
static inline void *com_as(void *object, const GUID *iid) {
    IUnknown *found = NULL;
    if (!object || IUnknown_QueryInterface((IUnknown *)object, iid, (void **)&found) != S_OK ||
        !found)
        return NULL;
    IUnknown_Release(found);
    return found;
}

static inline Function com_method(const void *object, size_t slot) {
    return (*(const Function *const *)object)[slot];
}

#endif
