#include "d3d/interfaces.h"
#include "d3d/messages/debug_layer.h"
#include "d3d/messages/info_queue.h"
#include "d3d/private_data.h"
#include "d3d/references.h"

/* An object that the program got through a method that is not hooked is adopted: it is tracked from
 * now on. */
static Tracked *find_or_adopt(const Call *call) {
    void *self = call_pointer(call, 0);
    Tracked *tracked = tracked_find(self, (Family)call->method->detail);
    Type type = TYPE_ANY;
    if (tracked || !(self = types_identify(self, &type)))
        return tracked;
    bool is_new;
    return interfaces_track(self, type, NULL,
                            (ObjectInfo){.flags = CAPTURE_OBJECT_ADOPTED | CAPTURE_OBJECT_IMPLICIT},
                            &is_new);
}

static uintptr_t on_set_private_data(const Call *call) {
    uintptr_t result = call_original(call);
    const GUID *guid = call_pointer(call, 1);
    const void *data = call_pointer(call, 3);
    size_t size = data ? (UINT)call->words[2] : 0;
    const Tracked *tracked = SUCCEEDED((HRESULT)result) && guid ? find_or_adopt(call) : NULL;
    if (tracked)
        private_data_record(tracked->object, guid, data, size);
    return result;
}

/* The name is recorded whatever SetName returns, because vkd3d refuses a NULL name, which Windows
 * takes as removing it. */
static uintptr_t on_set_name(const Call *call) {
    uintptr_t result = call_original(call);
    const Tracked *tracked = find_or_adopt(call);
    if (tracked)
        private_data_record_wide_name(tracked->object, call_pointer(call, 1), SIZE_MAX);
    return result;
}

/* An object that is stored as private data can be handed out again by GetPrivateData, which is not
 * hooked. And if a device stores one of its own objects, both leak. So from now on Direct3D's own
 * count is used for it. */
static uintptr_t on_set_interface(const Call *call) {
    references_follow_runtime(tracked_find_by_handle(call_pointer(call, 2)));
    return call_original(call);
}

/* GetDevice gives the program a reference to the device, which has to be counted. */
static uintptr_t on_get_device(const Call *call) {
    uintptr_t result = call_original(call);
    const Tracked *tracked = tracked_find(call_pointer(call, 0), (Family)call->method->detail);
    bool returns_nothing = call->method->words == 2;
    void *given = call_output(call, call->method->words - 1U, returns_nothing ? S_OK : result);
    /* A Direct3D 12 swap chain gives its queue instead. */
    Tracked *queue = given && !device_find(given)
                         ? tracked_find(com_as(given, &IID_ID3D12CommandQueue), FAMILY_CHILD12)
                         : NULL;
    if (queue)
        interfaces_note_given(queue, given);
    else if (given && tracked && tracked->device)
        interfaces_note_device_given(tracked->device, given);
    return result;
}

#define SET_DATA(type, family)                                                                     \
    { SLOT(type, SetPrivateData), 4, on_set_private_data, family }
#define SET_INTERFACE(type)                                                                        \
    { SLOT(type, SetPrivateDataInterface), 3, on_set_interface }

static const Method family_methods[FAMILY_COUNT][5] = {
    [FAMILY_CHILD] = {SET_DATA(ID3D11DeviceChild, FAMILY_CHILD),
                      {SLOT(ID3D11DeviceChild, GetDevice), 2, on_get_device, FAMILY_CHILD}},
    [FAMILY_DEVICE10] = {SET_DATA(ID3D10Device, FAMILY_DEVICE10)},
    [FAMILY_DEVICE11] = {SET_DATA(ID3D11Device, FAMILY_DEVICE11)},
    [FAMILY_DEVICE12] = {SET_DATA(ID3D12Object, FAMILY_DEVICE12),
                         SET_INTERFACE(ID3D12Object),
                         {SLOT(ID3D12Object, SetName), 2, on_set_name, FAMILY_DEVICE12}},
    [FAMILY_CHILD12] = {SET_DATA(ID3D12Object, FAMILY_CHILD12),
                        SET_INTERFACE(ID3D12Object),
                        {SLOT(ID3D12Object, SetName), 2, on_set_name, FAMILY_CHILD12},
                        {SLOT(ID3D12DeviceChild, GetDevice), 3, on_get_device, FAMILY_CHILD12}},
    [FAMILY_DXGI] = {SET_DATA(IDXGIObject, FAMILY_DXGI),
                     SET_INTERFACE(IDXGIObject),
                     {SLOT(IDXGIDeviceSubObject, GetDevice), 3, on_get_device, FAMILY_DXGI}},
    [FAMILY_DXGI_DEVICE] = {SET_DATA(IDXGIObject, FAMILY_DXGI_DEVICE)},
};

static void hook_family(const void *self, Family family) {
    thunks_patch(self, family_methods[family]);
}

/* For an interface whose family is not known. A texture is also a DXGI surface, and in Wine also an
 * object of the other Direct3D version. */
static void hook_any_family(void *self) {
    if (com_as(self, &IID_IDXGIDeviceSubObject) == self ||
        com_as(self, &IID_IDXGISurface) == self || com_as(self, &IID_IDXGIResource) == self)
        hook_family(self, FAMILY_DXGI);
    else if (com_as(self, &IID_ID3D11DeviceChild) == self ||
             com_as(self, &IID_ID3D10DeviceChild) == self)
        hook_family(self, FAMILY_CHILD);
}

/* For AddRef and Release. The method's `detail` is what it adds to the reference count. */
static uintptr_t on_count(const Call *call) {
    Device *device = device_find(call_pointer(call, 0));
    if (device_is_probed(device))
        return call_original(call);
    int change = call->method->detail;
    Tracked *tracked = device ? NULL : tracked_find_child(call_pointer(call, 0));
    Device *owner = tracked ? tracked->device : device;
    /* This may be the last reference, and the debug layer's messages end with the device. */
    if (change < 0)
        info_queue_read(owner);
    device_count(device, change);
    ULONG count =
        (ULONG)(tracked ? references_count_call(tracked, call, change) : call_original(call));
    if (device)
        count = device_hide_own_references(device, count);
    if (change < 0 && owner && (!count || !atomic_get32(&owner->held)))
        device_end_if_unused(owner);
    return count;
}

static uintptr_t on_query_interface(const Call *call) {
    Device *device = device_find(call_pointer(call, 0));
    if (call_pointer(call, 2) && debug_layer_hides(device, call_pointer(call, 1))) {
        *(void **)call_pointer(call, 2) = NULL;
        return (uintptr_t)E_NOINTERFACE;
    }
    uintptr_t result = call_original(call);
    void *given = call_output(call, 2, result);
    if (!given)
        return result;
    /* A context may give an interface of its device, such as ID3D11Multithread. */
    device = device ? device : device_find(given);
    Tracked *tracked = device ? NULL : tracked_find_child(given);
    if (device)
        interfaces_note_device_given(device, given);
    else if (tracked)
        interfaces_note_given(tracked, given);
    else
        references_follow_runtime(tracked_find_child(call_pointer(call, 0)));
    return result;
}

void interfaces_hook_iunknown(const void *self) {
    static const Method counted[] = {
        {SLOT(IUnknown, QueryInterface), 3, on_query_interface},
        {SLOT(IUnknown, AddRef), 1, on_count, 1},
        {SLOT(IUnknown, Release), 1, on_count, -1},
        {0},
    };
    thunks_patch(self, counted);
}

void interfaces_hook(const void *self, Family family) {
    hook_family(self, family);
    interfaces_hook_iunknown(self);
}

Tracked *interfaces_track(void *self, Type type, Device *device, ObjectInfo info, bool *is_new) {
    interfaces_hook(self, types[type].family);
    return tracked_add(self, type, device, info, is_new);
}

void interfaces_note_given(Tracked *tracked, void *self) {
    if (!tracked)
        return;
    if (self != tracked->self) {
        interfaces_hook_iunknown(self);
        if (types[tracked->type].family != FAMILY_CHILD12)
            hook_any_family(self);
    }
    references_note_added(tracked);
}

void interfaces_note_device_given(Device *device, void *self) {
    device_add_interface(device, self);
    interfaces_hook_iunknown(self);
    device_count(device, 1);
}
