/* Devices, and whether the program still holds them. Thread-safe.
 *
 * Every object holds a reference to its device, so the device's own count cannot tell. We count
 * the references that are given to the program's code and released by it. */
#ifndef GPUNAMES_D3D_DEVICES_H
#define GPUNAMES_D3D_DEVICES_H

#include "d3d/types.h"
#include "track/objects.h"

enum {
    DEVICE_MAX_INTERFACES = 16
};

/* Never freed: an object's end may be told after its device's. */
typedef struct Device {
    struct Device *next;
    uint64_t id;
    Type type;
    uint32_t heap;
    OsLock lock;
    TrackedObject *object; /* NULL once it is destroyed */
    uint32_t held;
    void *interfaces[DEVICE_MAX_INTERFACES];
} Device;

/* Makes the device one that device_find() searches, unless it is one already. */
void device_register(Device *device, TrackedObject *object);
/* Notes an interface pointer of the device, so that device_find() knows it. */
void device_add_interface(Device *device, void *self);
/* Direct3D has destroyed the device, so its pointers no longer lead to it. */
void device_forget(Device *device);

/* From any interface of it that the program was given, or NULL. */
Device *device_find(const void *self);
/* From any interface of it at all, which is asked; or NULL. */
Device *device_of(void *self);

/* The program has added or released references. */
void device_count(Device *device, long change);
/* The program uses it, so it holds it, whatever we have counted. */
void device_note_used(Device *device);

#endif
