#include "d3d/devices.h"
#include "d3d/creation.h"
#include "d3d/private_data.h"
#include "d3d/swapchains.h"
#include "track/attributes.h"
#include "track/memory.h"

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

static void count(Device *device, long change) {
    if (!device)
        return;
    os_lock(&device->lock);
    device->held = device->held + change > 0 ? device->held + change : 0;
    object_set_flag(device->object, CAPTURE_OBJECT_RELEASED, device->held == 0);
    os_unlock(&device->lock);
}

void device_note_used(Device *device) {
    if (device && device->held == 0)
        count(device, 1);
}

static uintptr_t on_query_interface(const Call *call) {
    uintptr_t result = call_original(call);
    Device *device = device_find(call_pointer(call, 0));
    void *given = call_output(call, 2, result);
    if (device && given)
        device_note_given(device, given);
    return result;
}

static uintptr_t on_add_reference(const Call *call) {
    count(device_find(call_pointer(call, 0)), 1);
    return call_original(call);
}

static uintptr_t on_release(const Call *call) {
    count(device_find(call_pointer(call, 0)), -1);
    return call_original(call);
}

static void add_interface(Device *device, void *self) {
    static const Method counted[] = {
        {SLOT(IUnknown, QueryInterface), 3, on_query_interface},
        {SLOT(IUnknown, AddRef), 1, on_add_reference},
        {SLOT(IUnknown, Release), 1, on_release},
        {0},
    };
    os_lock(&device->lock);
    size_t at = 0;
    while (at < DEVICE_MAX_INTERFACES && device->interfaces[at] && device->interfaces[at] != self)
        at++;
    if (at < DEVICE_MAX_INTERFACES && device->object)
        atomic_set_pointer(&device->interfaces[at], self);
    os_unlock(&device->lock);
    thunks_patch(self, counted);
}

void device_note_given(Device *device, void *self) {
    /* A Direct3D 12 swap chain gives its queue instead. */
    if (!device_find(self) && com_as(self, &IID_ID3D12CommandQueue))
        return;
    add_interface(device, self);
    count(device, 1);
}

static void hook_interface(Device *device, void *self, Family family) {
    if (!self)
        return;
    add_interface(device, self);
    private_data_hook(self, family);
}

/* The factory that it came from may be one that the program never created itself. */
static void meet_adapter(Device *device, IDXGIDevice *dxgi) {
    IDXGIAdapter *adapter = NULL;
    DXGI_ADAPTER_DESC description = {0};
    if (dxgi && IDXGIDevice_GetAdapter(dxgi, &adapter) == S_OK) {
        IUnknown *factory;
        if (IDXGIAdapter_GetParent(adapter, &IID_IDXGIFactory, (void **)&factory) == S_OK) {
            swapchains_hook_factory(factory);
            IUnknown_Release(factory);
        }
        IDXGIAdapter_GetDesc(adapter, &description);
        IDXGIAdapter_Release(adapter);
    }
    Text name = {0};
    win32_append_narrow(&name, description.Description,
                        sizeof description.Description / sizeof(wchar_t));
    if (name.length)
        attribute_add_text(device->object, CAPTURE_BLOCK_DETAIL, name.bytes);
    uint64_t luid =
        (uint64_t)description.AdapterLuid.HighPart << 32 | description.AdapterLuid.LowPart;
    device->heap = memory_define_heap(name.length ? name.bytes : "Direct3D 12", luid, 0,
                                      description.DedicatedVideoMemory, CAPTURE_HEAP_DEVICE_LOCAL);
    text_free(&name);
}

static void hook_device(Device *device, void *self, const void *caller) {
    IDXGIDevice *dxgi = com_as(self, &IID_IDXGIDevice);
    ID3D11Device *eleven = com_as(self, &IID_ID3D11Device);
    hook_interface(device, eleven, FAMILY_DEVICE11);
    hook_interface(device, com_as(self, &IID_ID3D10Device), FAMILY_DEVICE10);
    hook_interface(device, com_as(self, &IID_ID3D12Device), FAMILY_DEVICE12);
    hook_interface(device, dxgi, FAMILY_DXGI_DEVICE);
    meet_adapter(device, dxgi);
    void *video = com_as(self, &IID_ID3D11VideoDevice);
    if (video)
        add_interface(device, video);
    creation_hook(self);

    ID3D11DeviceContext *context = NULL;
    if (eleven && device->type == TYPE_ID3D11Device)
        ID3D11Device_GetImmediateContext(eleven, &context);
    if (context) {
        creation_track(context, TYPE_ID3D11DeviceContext, device, caller, CAPTURE_OBJECT_IMPLICIT);
        ID3D11DeviceContext_Release(context);
    }
}

Device *device_add(void *given, Type type, const void *caller) {
    void *self = types_identify(given, &type);
    Device *device = self && tracked_start() ? calloc(1, sizeof *device) : NULL;
    bool is_new = false;
    const Tracked *tracked =
        device ? tracked_add(self, type, device, (ObjectInfo){.caller = caller}, &is_new) : NULL;
    if (self && !device)
        capture_note_fault(CAPTURE_FAULT_OUT_OF_MEMORY);
    if (!is_new) {
        /* Direct3D 12 has one device for an adapter, and gives it again. */
        free(device);
        device = tracked ? tracked->device : NULL;
    } else {
        device->object = tracked->object;
        device->id = object_id(tracked->object);
        device->type = type;
        os_lock(&devices_lock);
        device->next = devices;
        atomic_set_pointer(&devices, device);
        os_unlock(&devices_lock);
        hook_device(device, self, caller);
    }
    if (device)
        device_note_given(device, given);
    return device;
}
