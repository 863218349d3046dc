#include "d3d/private_data.h"
#include "d3d/devices.h"
#include "d3d/references.h"
#include "track/attributes.h"
#include "track/names.h"

/* WKPDID_D3DDebugObjectName and its wide twin. */
static const GUID name_guid = {
    0x429b8c22, 0x9188, 0x4b0c, {0x87, 0x42, 0xac, 0xb0, 0xbf, 0x85, 0xc2, 0x00}};
static const GUID wide_name_guid = {
    0x4cca5fd8, 0x921f, 0x42c8, {0x85, 0x66, 0x70, 0xca, 0xf2, 0xa9, 0xb7, 0x41}};

/* One that the program got in a way that we do not hook is known from now on. */
static Tracked *find_or_adopt(const Call *call) {
    void *self = call_pointer(call, 0);
    Tracked *tracked = tracked_find(self, (Family)call->method->detail);
    Type type = TYPE_ANY;
    if (tracked || !(self = types_identify(self, &type)))
        return tracked;
    bool is_new;
    return tracked_add(self, type, NULL,
                       (ObjectInfo){.flags = CAPTURE_OBJECT_ADOPTED | CAPTURE_OBJECT_IMPLICIT},
                       &is_new);
}

static void set_wide_name(const Tracked *tracked, const wchar_t *wide, size_t count) {
    Text name = {0};
    win32_append_narrow(&name, wide, wide ? count : 0);
    if (name.failed)
        capture_note_fault(CAPTURE_FAULT_OUT_OF_MEMORY);
    object_set_name(object_key(tracked->object), text_string(&name), name.length);
    text_free(&name);
}

/* The size may count a final NUL or not, and there need be none. */
static void set_narrow_name(const Tracked *tracked, const char *name, size_t size) {
    const char *end = size ? memchr(name, '\0', size) : name;
    object_set_name(object_key(tracked->object), size ? name : "",
                    end ? (size_t)(end - name) : size);
}

static uintptr_t on_set_private_data(const Call *call) {
    uintptr_t result = call_original(call);
    const GUID *guid = call_pointer(call, 1);
    const void *data = call_pointer(call, 3);
    size_t size = data ? (UINT)call->words[2] : 0;
    const Tracked *tracked = SUCCEEDED((HRESULT)result) && guid ? find_or_adopt(call) : NULL;
    if (!tracked)
        return result;
    if (IsEqualGUID(guid, &name_guid)) {
        set_narrow_name(tracked, data, size);
    } else if (IsEqualGUID(guid, &wide_name_guid)) {
        set_wide_name(tracked, data, size / sizeof(wchar_t));
    } else {
        CaptureTag key;
        memcpy(&key, guid, sizeof key);
        object_set_tag(tracked->object, key, data, size);
    }
    return result;
}

/* Whatever it returns: vkd3d refuses a NULL name, which Windows takes as none. */
static uintptr_t on_set_name(const Call *call) {
    uintptr_t result = call_original(call);
    const Tracked *tracked = find_or_adopt(call);
    if (tracked)
        set_wide_name(tracked, call_pointer(call, 1), SIZE_MAX);
    return result;
}

void private_data_hook_other(void *self) {
    if (com_as(self, &IID_IDXGIDeviceSubObject) == self ||
        com_as(self, &IID_IDXGISurface) == self || com_as(self, &IID_IDXGIResource) == self)
        private_data_hook(self, FAMILY_DXGI);
    else if (com_as(self, &IID_ID3D11DeviceChild) == self ||
             com_as(self, &IID_ID3D10DeviceChild) == self)
        private_data_hook(self, FAMILY_CHILD);
}

/* GetPrivateData gives the value out again, and a device that holds its own object has leaked. */
static uintptr_t on_set_interface(const Call *call) {
    references_follow_runtime(tracked_find_by_handle(call_pointer(call, 2)));
    return call_original(call);
}

/* It gives the program a reference to the device, which has to be counted. */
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
        references_note_given(queue, given);
    else if (given && tracked && tracked->device)
        device_note_given(tracked->device, given);
    return result;
}

#define SET_DATA(type, family)                                                                     \
    { SLOT(type, SetPrivateData), 4, on_set_private_data, family }
#define SET_INTERFACE(type)                                                                        \
    { SLOT(type, SetPrivateDataInterface), 3, on_set_interface }
#define SLOTS(type) SLOT(type, GetPrivateData), SLOT(type, SetPrivateDataInterface)

static const struct {
    size_t get_slot, set_interface_slot;
    Method methods[5];
} families[FAMILY_COUNT] = {
    [FAMILY_CHILD] = {SLOTS(ID3D11DeviceChild),
                      {SET_DATA(ID3D11DeviceChild, FAMILY_CHILD),
                       {SLOT(ID3D11DeviceChild, GetDevice), 2, on_get_device, FAMILY_CHILD}}},
    [FAMILY_DEVICE10] = {SLOTS(ID3D10Device), {SET_DATA(ID3D10Device, FAMILY_DEVICE10)}},
    [FAMILY_DEVICE11] = {SLOTS(ID3D11Device), {SET_DATA(ID3D11Device, FAMILY_DEVICE11)}},
    [FAMILY_DEVICE12] = {SLOTS(ID3D12Object),
                         {SET_DATA(ID3D12Object, FAMILY_DEVICE12),
                          SET_INTERFACE(ID3D12Object),
                          {SLOT(ID3D12Object, SetName), 2, on_set_name, FAMILY_DEVICE12}}},
    [FAMILY_CHILD12] = {SLOTS(ID3D12Object),
                        {SET_DATA(ID3D12Object, FAMILY_CHILD12),
                         SET_INTERFACE(ID3D12Object),
                         {SLOT(ID3D12Object, SetName), 2, on_set_name, FAMILY_CHILD12},
                         {SLOT(ID3D12DeviceChild, GetDevice), 3, on_get_device, FAMILY_CHILD12}}},
    [FAMILY_DXGI] = {SLOTS(IDXGIObject),
                     {SET_DATA(IDXGIObject, FAMILY_DXGI),
                      SET_INTERFACE(IDXGIObject),
                      {SLOT(IDXGIDeviceSubObject, GetDevice), 3, on_get_device, FAMILY_DXGI}}},
    [FAMILY_DXGI_DEVICE] = {SLOTS(IDXGIObject), {SET_DATA(IDXGIObject, FAMILY_DXGI_DEVICE)}},
};

void private_data_hook(const void *self, Family family) {
    thunks_patch(self, families[family].methods);
}

IUnknown *private_data_get_interface(void *self, Family family, const GUID *guid) {
    typedef HRESULT WINAPI Get(void *, const GUID *, UINT *, void *);
    IUnknown *value = NULL;
    UINT size = sizeof(void *);
    HRESULT result =
        ((Get *)com_method(self, families[family].get_slot))(self, guid, &size, &value);
    return result == S_OK ? value : NULL;
}

void private_data_set_interface(void *self, Family family, const GUID *guid, IUnknown *value) {
    typedef HRESULT WINAPI Set(void *, const GUID *, IUnknown *);
    ((Set *)com_method(self, families[family].set_interface_slot))(self, guid, value);
}
