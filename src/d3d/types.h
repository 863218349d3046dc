/* The types of Direct3D object that are tracked; types.def lists them. The table is constant, so
 * any thread may call these. */
#ifndef GPUNAMES_D3D_TYPES_H
#define GPUNAMES_D3D_TYPES_H

#include "capture/format.h"
#include "d3d/com.h"

typedef enum Type {
    TYPE_ANY,
#define TYPE(name, prefix, role, family) TYPE_##name,
#include "d3d/types.def"
#undef TYPE
    TYPE_COUNT
} Type;

/* A family is a set of interfaces that have their private data methods in the same slots. */
typedef enum Family {
    FAMILY_CHILD, /* An object of a Direct3D 10 or 11 device. */
    FAMILY_DEVICE10,
    FAMILY_DEVICE11,
    FAMILY_DEVICE12,
    FAMILY_CHILD12,
    FAMILY_DXGI,
    FAMILY_DXGI_DEVICE,
    FAMILY_COUNT,
} Family;

typedef struct TypeInfo {
    const char *name;
    const GUID *iid;
    CaptureRole role;
    Family family;
} TypeInfo;

extern const TypeInfo types[TYPE_COUNT];

/* Writes the names of the types, formats and flags into a new capture. */
void types_describe(void);

/* Returns the object's interface of `*type`, with no reference added, or NULL. If `*type` is
 * TYPE_ANY, it is set to the type that the object turns out to have. */
void *types_identify(void *object, Type *type);

#endif
