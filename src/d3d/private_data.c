#include "d3d/private_data.h"
#include "track/attributes.h"
#include "track/names.h"

/* WKPDID_D3DDebugObjectName and WKPDID_D3DDebugObjectNameW. */
static const GUID name_guid = {
    0x429b8c22, 0x9188, 0x4b0c, {0x87, 0x42, 0xac, 0xb0, 0xbf, 0x85, 0xc2, 0x00}};
static const GUID wide_name_guid = {
    0x4cca5fd8, 0x921f, 0x42c8, {0x85, 0x66, 0x70, 0xca, 0xf2, 0xa9, 0xb7, 0x41}};

void private_data_record_wide_name(const TrackedObject *object, const wchar_t *wide, size_t count) {
    Text name = {0};
    win32_append_narrow(&name, wide, wide ? count : 0);
    if (name.failed)
        capture_note_fault(CAPTURE_FAULT_OUT_OF_MEMORY);
    object_set_name(object_key(object), text_string(&name), name.length);
    text_free(&name);
}

/* The size may count a final NUL or not, and there need be none. */
static void set_narrow_name(const TrackedObject *object, const char *name, size_t size) {
    const char *end = size ? memchr(name, '\0', size) : name;
    object_set_name(object_key(object), size ? name : "", end ? (size_t)(end - name) : size);
}

void private_data_record(TrackedObject *object, const GUID *guid, const void *data, size_t size) {
    if (IsEqualGUID(guid, &name_guid)) {
        set_narrow_name(object, data, size);
    } else if (IsEqualGUID(guid, &wide_name_guid)) {
        private_data_record_wide_name(object, data, size / sizeof(wchar_t));
    } else {
        CaptureTag key;
        memcpy(&key, guid, sizeof key);
        object_set_tag(object, key, data, size);
    }
}

#define SLOTS(type)                                                                                \
    {                                                                                              \
        .get_slot = SLOT(type, GetPrivateData),                                                    \
        .set_interface_slot = SLOT(type, SetPrivateDataInterface)                                  \
    }

static const struct {
    size_t get_slot, set_interface_slot;
} families[FAMILY_COUNT] = {
    [FAMILY_CHILD] = SLOTS(ID3D11DeviceChild), [FAMILY_DEVICE10] = SLOTS(ID3D10Device),
    [FAMILY_DEVICE11] = SLOTS(ID3D11Device),   [FAMILY_DEVICE12] = SLOTS(ID3D12Object),
    [FAMILY_CHILD12] = SLOTS(ID3D12Object),    [FAMILY_DXGI] = SLOTS(IDXGIObject),
    [FAMILY_DXGI_DEVICE] = SLOTS(IDXGIObject),
};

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
