/* A d3d12.dll whose device answers to every version, and has the last of its creating methods.
 * It also has a device factory, and any number of adapters. */
#include <initguid.h>

#include "fake_object.h"

typedef struct Object {
    Base base;
    D3D12_RESOURCE_DESC description;
    DWORD adapter;
} Object;

static Function device_table[80], resource_table[16], factory_table[10], pipeline_table[9];

static HRESULT WINAPI query(Object *self, const GUID *iid, void **out) {
    const unsigned long device_2 = 0x30baa41e;
    const unsigned long device_10 = 0x517f8718;
    const unsigned long device_factory = 0x61f307d3;
    *out = NULL;
    if (self->base.table == device_table ? !IsEqualGUID(iid, &IID_ID3D12Device) &&
                                               iid->Data1 != device_2 && iid->Data1 != device_10
        : self->base.table == pipeline_table ? !IsEqualGUID(iid, &IID_ID3D12PipelineState)
        : self->base.table == factory_table  ? iid->Data1 != device_factory
                                             : !IsEqualGUID(iid, &IID_ID3D12Resource))
        return E_NOINTERFACE;
    add_reference(*out = self);
    return S_OK;
}

static D3D12_RESOURCE_DESC *WINAPI describe(Object *self, D3D12_RESOURCE_DESC *out) {
    *out = self->description;
    return out;
}

static Object *make(Function *table) {
    if (!table[0])
        fill_object_table(table, (Function)query);
    Object *object = calloc(1, sizeof *object);
    *object = (Object){.base = {.table = table, .references = 1}};
    return object;
}

static HRESULT WINAPI create_resource(Object *self, void *heap, int flags,
                                      const D3D12_RESOURCE_DESC *description, int layout,
                                      void *clear, void *session, UINT count, void *formats,
                                      const GUID *iid, Object **out) {
    *out = make(resource_table);
    (*out)->description = *description;
    return count == 77 ? S_OK : E_INVALIDARG;
}

static HRESULT WINAPI refuse_heap(Object *self, void *description, const GUID *iid, void **out) {
    *out = NULL;
    return E_OUTOFMEMORY;
}

static HRESULT WINAPI create_pipeline(Object *self, const void *description, const GUID *iid,
                                      Object **out) {
    *out = make(pipeline_table);
    return S_OK;
}

static LUID *WINAPI get_adapter_id(Object *self, LUID *out) {
    *out = (LUID){.LowPart = self->adapter};
    return out;
}

HRESULT WINAPI D3D12CreateDevice(IUnknown *adapter, D3D_FEATURE_LEVEL level, REFIID iid,
                                 void **device) {
    device_table[28] = (Function)refuse_heap;
    device_table[11] = device_table[47] = (Function)create_pipeline;
    device_table[43] = (Function)get_adapter_id;
    device_table[76] = (Function)create_resource;
    resource_table[10] = (Function)describe;
    Object *made = *device = make(device_table);
    made->adapter = (DWORD)(uintptr_t)adapter;
    return S_OK;
}

static HRESULT WINAPI create_device(Object *self, IUnknown *adapter, D3D_FEATURE_LEVEL level,
                                    REFIID iid, void **device) {
    return D3D12CreateDevice(adapter, level, iid, device);
}

HRESULT WINAPI D3D12GetInterface(REFCLSID class, REFIID iid, void **out);

HRESULT WINAPI D3D12GetInterface(REFCLSID class, REFIID iid, void **out) {
    if (!factory_table[9])
        factory_table[9] = (Function)create_device;
    *out = make(factory_table);
    return S_OK;
}
