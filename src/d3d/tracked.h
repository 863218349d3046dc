/* The hooks' state for each Direct3D object. Any thread may call these.
 *
 * Release() returning 0 is not the end of an object, since one that is bound to the pipeline lives
 * on. So a Tracked is a small COM object, which the Direct3D object holds as private data and owns.
 * Direct3D releases it, and so frees it, when the object is really destroyed. */
#ifndef GPUNAMES_D3D_TRACKED_H
#define GPUNAMES_D3D_TRACKED_H

#include "d3d/devices.h"
#include "track/queue.h"

/* The program's references to an object. The lock of the object's shard (track/index.h) guards
 * them. */
typedef struct Held {
    ULONG count;
    uint32_t calls; /* How many calls of AddRef and Release have not returned. */
    bool calls_overlap;
    bool is_our_count; /* The hooks count, and do not take what those calls return. */
} Held;

/* The head of what another module keeps for an object. */
typedef struct Extension {
    /* Called inside Direct3D's destructor of the object, which may no longer be called. */
    void (*destroy)(struct Extension *extension);
} Extension;

enum {
    EXTENSION_GPU,
    EXTENSION_PASSES,
    EXTENSION_COUNT
};

typedef struct Tracked {
    IUnknown unknown;
    LONG references;
    Companion companion;
    TrackedObject *object;
    void *self; /* The interface of the object's type, which is also its handle. */
    Type type;
    /* The object's device, which for a device is itself. It is NULL if unknown. */
    Device *device;
    LabelList labels;    /* Only for a command list or deferred context. */
    TrackedQueue *queue; /* Only for a queue or immediate context. */
    Held held;
    Extension *extensions[EXTENSION_COUNT];
    /* Hooks all of the object's methods that are not hooked. It may be NULL. */
    void (*hook)(const struct Tracked *tracked);
} Tracked;

/* Pointers are unique in a process, so all objects share one scope. */
enum {
    D3D_SCOPE = 1
};

/* Tracks an object without hooking it; interfaces_track() does both. Direct3D returns the same
 * state object for equal descriptions, so the object may be tracked already, and then `*is_new` is
 * false. `info` needs no key. Returns NULL if the object cannot be tracked. */
Tracked *tracked_add(void *self, Type type, Device *device, ObjectInfo info, bool *is_new);

/* Finds the object by any of its interfaces; `family` is that interface's. It may call Direct3D, so
 * hold no lock. Returns NULL if the object is not tracked. */
Tracked *tracked_find(void *self, Family family);
/* Does the same where the family is not known, for an object that is no device. */
Tracked *tracked_find_child(void *self);
/* Finds the object only by the interface of its own type. It never calls Direct3D, so the pointer
 * may be invalid. */
Tracked *tracked_find_by_handle(const void *self);

/* Finds the object with that handle and id, if the program holds it. Its Release cannot be passed
 * on while the shard is locked, so until then a thread of ours may call it. */
const Tracked *tracked_find_held_locked(const IndexShard *shard, const void *self, uint64_t id);

/* Gives a queue or an immediate context its TrackedQueue. */
void tracked_make_queue(Tracked *tracked);

/* Returns the device's immediate context, or NULL, and keeps the Tracked from being freed until
 * tracked_drop(). A Direct3D 10 device is its own context. Both accept NULL. */
Tracked *tracked_hold_immediate(Device *device);
void tracked_drop(Tracked *tracked);
/* Does the same for the context whose lock an ID3D10Multithread takes. That interface may be the
 * device's or the context's. */
Tracked *tracked_hold_protected(void *multithread);

/* Call it where Direct3D may have replaced or rewritten the object's table of virtual functions.
 * `tracked` may be NULL. */
static inline void tracked_hook_again(const Tracked *tracked) {
    if (tracked && tracked->hook)
        tracked->hook(tracked);
}

static inline Tracked *tracked_of(const TrackedObject *object) {
    char *companion = object_companion(object);
    return companion ? (Tracked *)(void *)(companion - offsetof(Tracked, companion)) : NULL;
}

#endif
