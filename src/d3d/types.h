/* The kinds of Direct3D object. */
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

/* Interfaces that have their private data at the same slots. */
typedef enum Family {
    FAMILY_CHILD, /* of a Direct3D 10 or 11 device */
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

/* Writes types and words into a new capture. */
void types_describe(void);

/* Returns the object as `*type`, borrowed, or NULL. TYPE_ANY becomes what it turns out to be. */
void *types_identify(void *object, Type *type);

#endif
