/* The list of devices, and whether the program still holds each. The module owns the list. Any
 * thread may call these.
 *
 * Every object holds a reference to its device, so the device's own count cannot tell whether the
 * program has released it. The hooks count the references that the program's code is given and
 * releases. */
#ifndef GPUNAMES_D3D_DEVICES_H
#define GPUNAMES_D3D_DEVICES_H

#include "d3d/types.h"
#include "track/objects.h"

enum {
    DEVICE_MAX_INTERFACES = 16
};

/* A Device is never freed, because Direct3D may destroy an object after its device. */
typedef struct Device {
    struct Device *next;
    uint64_t id;
    Type type;
    uint32_t heap;
    OsLock lock;
    TrackedObject *object; /* This is NULL once the device is destroyed. */
    uint32_t held;
    struct Tracked *immediate; /* The immediate context of a Direct3D 11 device. */
    void *interfaces[DEVICE_MAX_INTERFACES];
    struct GpuDevice *gpu;

    /* Each object that gpunames has created holds a reference to the device. */
    uint32_t own_references;
    /* In Direct3D 11 such objects end with nothing that the program holds. This releases them, and
     * is called once they alone keep the device. */
    void (*release_own_objects)(struct Device *device);
    OsLock release_lock;
    uint32_t probing_thread; /* This thread asks for the reference count, or it is 0. */
} Device;

/* Makes the device one that device_find() searches, unless it is one already. */
void device_register(Device *device, TrackedObject *object);
/* Notes an interface pointer of the device, so that device_find() knows it. */
void device_add_interface(Device *device, void *self);
/* Direct3D has destroyed the device, so its pointers no longer lead to it. */
void device_forget(Device *device);

/* The others follow it through `next`, destroyed ones included. */
Device *device_newest(void);
/* Finds the device by an interface pointer that has been noted, without calling Direct3D. Returns
 * NULL if there is none. */
Device *device_find(const void *self);
/* Finds the device by any of its interfaces, with QueryInterface if need be. Returns NULL if there
 * is none. */
Device *device_of(void *self);

/* The program has added or released references. */
void device_count(Device *device, long change);
/* Turns what the device's AddRef or Release has returned into what it would have without us. */
ULONG device_hide_own_references(const Device *device, ULONG count);
/* Whether this thread's AddRef or Release is our own. An overlay that has hooked the device above
 * us makes those seem to be the program's. */
bool device_is_probed(const Device *device);
/* Call it after a Release that may have been the last to keep the device, which may be NULL. */
void device_end_if_unused(Device *device);
/* The program has called the device, so it holds a reference, even if none was counted. */
void device_note_used(Device *device);

/* Returns, with a reference added, an interface for the settings of an ID3D12DeviceFactory. They
 * apply only to the devices that it will create. Returns NULL if it has none. */
IUnknown *device_factory_get_settings(void *factory, const GUID *class_id, const GUID *iid);

#endif
