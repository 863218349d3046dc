#include "d3d/devices.h"

static Device *devices;
static OsLock devices_lock;

Device *device_newest(void) {
    return atomic_get_pointer(&devices);
}

Device *device_find(const void *self) {
    for (Device *device = atomic_get_pointer(&devices); device && self; device = device->next)
        for (size_t i = 0; i < DEVICE_MAX_INTERFACES && atomic_get_pointer(&device->interfaces[i]);
             i++)
            if (atomic_get_pointer(&device->interfaces[i]) == self)
                return device;
    return NULL;
}

void device_forget(Device *device) {
    os_lock(&device->lock);
    device->object = NULL;
    atomic_set_pointer(&device->interfaces[0], NULL);
    os_unlock(&device->lock);
}

static void set_held_locked(Device *device, long held) {
    atomic_set32(&device->held, held > 0 ? (uint32_t)held : 0);
    object_set_flag(device->object, CAPTURE_OBJECT_RELEASED, held <= 0);
}

void device_count(Device *device, long change) {
    if (!device)
        return;
    os_lock(&device->lock);
    set_held_locked(device, (long)device->held + change);
    os_unlock(&device->lock);
}

ULONG device_hide_own_references(const Device *device, ULONG count) {
    uint32_t own = atomic_get32(&device->own_references);
    return count > own ? count - own : 0;
}

bool device_is_probed(const Device *device) {
    uint32_t thread = device ? atomic_get32(&device->probing_thread) : 0;
    return thread && thread == os_thread_id();
}

/* Other threads may make or release objects of ours meanwhile, so the lower number counts. */
static bool is_only_ours_locked(Device *device, IUnknown *self) {
    uint32_t before = atomic_get32(&device->own_references);
    if (!before)
        return false;
    atomic_set32(&device->probing_thread, os_thread_id());
    IUnknown_AddRef(self);
    ULONG count = IUnknown_Release(self);
    atomic_set32(&device->probing_thread, 0);
    return count <= before && !device_hide_own_references(device, count);
}

void device_end_if_unused(Device *device) {
    if (!device || !atomic_get_pointer(&device->release_own_objects))
        return;
    /* The lock keeps another thread from releasing the objects, and the device with them. */
    os_lock(&device->release_lock);
    void (*release_own_objects)(Device *) = device->release_own_objects;
    IUnknown *self = atomic_get_pointer(&device->interfaces[0]);
    bool is_unused = release_own_objects && self && is_only_ours_locked(device, self);
    if (is_unused)
        atomic_set_pointer(&device->release_own_objects, NULL);
    os_unlock(&device->release_lock);
    if (is_unused)
        release_own_objects(device);
}

void device_note_used(Device *device) {
    if (!device || atomic_get32(&device->held))
        return;
    os_lock(&device->lock);
    if (!device->held)
        set_held_locked(device, 1);
    os_unlock(&device->lock);
}

void device_add_interface(Device *device, void *self) {
    os_lock(&device->lock);
    size_t at = 0;
    while (at < DEVICE_MAX_INTERFACES && device->interfaces[at] && device->interfaces[at] != self)
        at++;
    if (at < DEVICE_MAX_INTERFACES && device->object)
        atomic_set_pointer(&device->interfaces[at], self);
    os_unlock(&device->lock);
}

Device *device_of(void *self) {
    static const Type kinds[] = {TYPE_ID3D11Device, TYPE_ID3D10Device, TYPE_ID3D12Device};
    Device *device = device_find(self);
    for (size_t i = 0; !device && i < sizeof kinds / sizeof *kinds; i++)
        device = device_find(com_as(self, types[kinds[i]].iid));
    return device;
}

/* Direct3D 12 has one device for an adapter, and may return it to two threads at once. Neither may
 * wait for the other while that one calls Direct3D. So both register and hook the device, and doing
 * so twice is harmless. */
void device_register(Device *device, TrackedObject *object) {
    os_lock(&devices_lock);
    if (!device->id) {
        device->object = object;
        device->id = object_id(object);
        device->next = devices;
        atomic_set_pointer(&devices, device);
    }
    os_unlock(&devices_lock);
}

IUnknown *device_factory_get_settings(void *factory, const GUID *class_id, const GUID *iid) {
    typedef HRESULT WINAPI Get(void *, const GUID *, const GUID *, IUnknown **);
    Get *get =
        (Get *)com_method(factory, LATER_SLOT(ID3D12DeviceFactory, GetConfigurationInterface, 7));
    IUnknown *settings = NULL;
    return SUCCEEDED(get(factory, class_id, iid, &settings)) ? settings : NULL;
}
