/* Includes Direct3D's headers as C, and adds helpers for COM objects. They have no state, so any
 * thread may call them. */
#ifndef GPUNAMES_D3D_COM_H
#define GPUNAMES_D3D_COM_H

#include "d3d/thunks.h"

#include <d3d10_1.h>
#include <d3d11_4.h>
#include <d3d12.h>
#include <dxgi1_6.h>

/* A method's slot: its index in the interface's table of virtual functions. */
#define SLOT(type, method) (offsetof(type##Vtbl, method) / sizeof(void *))

/* A Method that is newer than mingw-w64's headers. A test checks its slot against newer headers. */
#define LATER_ENTRY(type, method, slot, words, handler, detail)                                    \
    { slot, words, handler, detail }

/* The slot of such a method. */
#define LATER_SLOT(type, method, slot) (slot)

/* These interface ids are newer than mingw-w64's headers. guids.c defines them. */
#define LATER_GUID(name, ...) extern const GUID later_##name;
#include "d3d/later_guids.def"
#undef LATER_GUID

/* Returns the object's interface with that id, or NULL. No reference is added: the caller's own
 * reference keeps the object alive. */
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
