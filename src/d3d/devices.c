#include "d3d/devices.h"
#include "d3d/adapters.h"
#include "d3d/creation.h"
#include "d3d/getters.h"
#include "d3d/private_data.h"
#include "d3d/references.h"
#include "track/attributes.h"

#include <stdlib.h>

static Device *devices;
static OsLock devices_lock;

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

void device_note_used(Device *device) {
    if (!device || atomic_get32(&device->held))
        return;
    os_lock(&device->lock);
    if (!device->held)
        set_held_locked(device, 1);
    os_unlock(&device->lock);
}

static void add_interface(Device *device, void *self) {
    os_lock(&device->lock);
    size_t at = 0;
    while (at < DEVICE_MAX_INTERFACES && device->interfaces[at] && device->interfaces[at] != self)
        at++;
    if (at < DEVICE_MAX_INTERFACES && device->object)
        atomic_set_pointer(&device->interfaces[at], self);
    os_unlock(&device->lock);
    references_hook(self);
}

void device_note_given(Device *device, void *self) {
    add_interface(device, self);
    device_count(device, 1);
}

static void hook_interface(Device *device, void *self, Family family) {
    if (!self)
        return;
    add_interface(device, self);
    private_data_hook(self, family);
}

Device *device_of(void *self) {
    static const Type kinds[] = {TYPE_ID3D11Device, TYPE_ID3D10Device, TYPE_ID3D12Device};
    Device *device = device_find(self);
    for (size_t i = 0; !device && i < sizeof kinds / sizeof *kinds; i++)
        device = device_find(com_as(self, types[kinds[i]].iid));
    return device;
}

static void hook_device(Device *device, void *self, const void *caller) {
    IDXGIDevice *dxgi = com_as(self, &IID_IDXGIDevice);
    ID3D11Device *eleven = com_as(self, &IID_ID3D11Device);
    hook_interface(device, eleven, FAMILY_DEVICE11);
    hook_interface(device, com_as(self, &IID_ID3D10Device), FAMILY_DEVICE10);
    hook_interface(device, com_as(self, &IID_ID3D12Device), FAMILY_DEVICE12);
    hook_interface(device, dxgi, FAMILY_DXGI_DEVICE);
    void *video = com_as(self, &IID_ID3D11VideoDevice);
    if (video)
        add_interface(device, video);
    creation_hook(self);
    getters_hook(self, device->type);

    ID3D11DeviceContext *context = NULL;
    if (eleven && device->type == TYPE_ID3D11Device)
        ID3D11Device_GetImmediateContext(eleven, &context);
    if (context) {
        references_note_released(creation_track(context, TYPE_ID3D11DeviceContext, device, caller,
                                                CAPTURE_OBJECT_IMPLICIT));
        ID3D11DeviceContext_Release(context);
    }
}

/* Direct3D 12 has one device for an adapter, and may give it to two threads at once. Neither can
 * wait for the other while that one calls into Direct3D, so each does all that its caller needs. */
static void list_device(Device *device, TrackedObject *object) {
    os_lock(&devices_lock);
    if (!device->id) {
        device->object = object;
        device->id = object_id(object);
        device->next = devices;
        atomic_set_pointer(&devices, device);
    }
    os_unlock(&devices_lock);
}

static Device *track_device(void *self, Type type, const void *caller) {
    Device *fresh = tracked_start() ? calloc(1, sizeof *fresh) : NULL;
    if (!fresh) {
        capture_note_fault(CAPTURE_FAULT_OUT_OF_MEMORY);
        return NULL;
    }
    Text adapter = {0};
    fresh->type = type;
    fresh->heap = adapters_meet(self, &adapter);
    bool is_new;
    const Tracked *tracked =
        tracked_add(self, type, fresh, (ObjectInfo){.caller = caller}, &is_new);
    if (is_new && adapter.length)
        attribute_add_text(tracked->object, CAPTURE_BLOCK_DETAIL, text_string(&adapter));
    text_free(&adapter);
    Device *device = tracked ? tracked->device : NULL;
    if (device)
        list_device(device, tracked->object);
    if (device != fresh)
        free(fresh);
    return device;
}

Device *device_add(void *given, Type type, const void *caller) {
    void *self = types_identify(given, &type);
    Device *device = self ? track_device(self, type, caller) : NULL;
    if (device) {
        hook_device(device, self, caller);
        device_note_given(device, given);
    } else if (given && tracked_start()) {
        capture_note_fault(CAPTURE_FAULT_UNHOOKED);
    }
    return device;
}
