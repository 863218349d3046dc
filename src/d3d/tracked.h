/* A Direct3D object that we know of. Thread-safe.
 *
 * Release() returning 0 is not the end of an object, since a bound one lives on. So each carries
 * one of these as private data, and Direct3D releases it when the object is really destroyed. */
#ifndef GPUNAMES_D3D_TRACKED_H
#define GPUNAMES_D3D_TRACKED_H

#include "d3d/devices.h"
#include "track/queue.h"

/* The program's references to it. The lock of its shard of the index guards them. */
typedef struct Held {
    ULONG count;
    uint32_t calls; /* of AddRef and Release that have not returned */
    bool calls_overlap;
    bool is_our_count; /* and not the one that those calls return */
} Held;

typedef struct Tracked {
    IUnknown unknown;
    LONG references;
    Companion companion;
    TrackedObject *object;
    void *self; /* of its type; also its handle */
    Type type;
    Device *device;      /* its own, if it is one; NULL if it is not known */
    LabelList labels;    /* of a command list or deferred context */
    TrackedQueue *queue; /* of a queue or immediate context */
    Held held;
} Tracked;

/* Pointers are unique in a process, so all objects share one scope. */
enum {
    D3D_SCOPE = 1
};

/* Tracks an object without hooking it; interfaces_track() does both. Direct3D returns the same
 * state object for equal descriptions, so the object may be tracked already, and then `*is_new` is
 * false. `info` needs no key. Returns NULL if the object cannot be tracked. */
Tracked *tracked_add(void *self, Type type, Device *device, ObjectInfo info, bool *is_new);

/* From any of its interfaces, which is of that family. NULL if it is not tracked. */
Tracked *tracked_find(void *self, Family family);
/* The same where the family is not known, for an object that is no device. */
Tracked *tracked_find_child(void *self);
/* From the interface of its own type alone. */
Tracked *tracked_find_by_handle(const void *self);

static inline Tracked *tracked_of(const TrackedObject *object) {
    char *companion = object_companion(object);
    return companion ? (Tracked *)(void *)(companion - offsetof(Tracked, companion)) : NULL;
}

#endif
