/* Wine's own Direct3D 11, with some of its methods replaced. */
#include "fake.h"

static ID3D11DeviceVtbl real;
static ID3D11Device *device;
static UINT creation_flags;
static IUnknown *device_below;

static HRESULT WINAPI query(void *self, const GUID *iid, void **out);

static ULONG WINAPI add_reference(void *self) {
    return real.AddRef(device);
}

static ULONG WINAPI release(void *self) {
    return real.Release(device);
}

static HRESULT WINAPI wrap(void *self, void *resource, void *flags, int in, int out,
                           const GUID *iid, ID3D11Buffer **wrapped) {
    D3D11_BUFFER_DESC description = {.ByteWidth = 4096, .BindFlags = D3D11_BIND_VERTEX_BUFFER};
    return real.CreateBuffer(device, &description, NULL, wrapped);
}

static HRESULT WINAPI get_below(void *self, const GUID *iid, void **out) {
    return IUnknown_QueryInterface(device_below, iid, out);
}

static HRESULT WINAPI query(void *self, const GUID *iid, void **out) {
    static Function table[] = {(Function)query, (Function)add_reference, (Function)release,
                               (Function)wrap, [6] = (Function)get_below};
    static Function *on_12 = table;
    if (creation_flags & D3D11_CREATE_DEVICE_DEBUG && IsEqualGUID(iid, &IID_ID3D11InfoQueue)) {
        *out = queue_of((IUnknown *)device);
        return S_OK;
    }
    if (!device_below || (iid->Data1 != ID_11_ON_12 && iid->Data1 != (DWORD)ID_11_ON_12_1))
        return real.QueryInterface(device, iid, out);
    add_reference(*out = &on_12);
    return S_OK;
}

static UINT WINAPI get_flags(void *self) {
    return creation_flags;
}

static HRESULT WINAPI create_buffer(ID3D11Device *self, const D3D11_BUFFER_DESC *description,
                                    const D3D11_SUBRESOURCE_DATA *data, ID3D11Buffer **buffer) {
    if (description->ByteWidth)
        return real.CreateBuffer(self, description, data, buffer);
    queue_add(D3D11_MESSAGE_SEVERITY_ERROR, 66, "ID3D11Device::CreateBuffer: no width");
    return E_INVALIDARG;
}

static void WINAPI draw(void *self, UINT error_count, UINT first) {
    while (error_count-- > 0)
        queue_add(D3D11_MESSAGE_SEVERITY_ERROR, 341, "ID3D11DeviceContext::Draw: no shader");
}

static void WINAPI set_topology(void *self, int topology) {
    queue_add(D3D11_MESSAGE_SEVERITY_WARNING, 237, "IASetPrimitiveTopology: undefined");
}

static HRESULT WINAPI map_slowly(void *self, void *resource, UINT index, int type, UINT flags,
                                 void *mapped) {
    Sleep(150);
    return S_OK;
}

/* It counts calls and not time, so that a thread that is held up still polls. */
static HRESULT WINAPI answer_late(void *self, void *asked, void *data, UINT size, UINT flags) {
    static int calls;
    return ++calls < 500000 ? S_FALSE : S_OK;
}

static Function find_real(const char *name) {
    return (Function)GetProcAddress(LoadLibraryA("C:\\windows\\system32\\d3d11.dll"), name);
}

static void replace(const void *slot, Function function) {
    DWORD before;
    VirtualProtect((void *)slot, sizeof function, PAGE_READWRITE, &before);
    memcpy((void *)slot, &function, sizeof function);
}

HRESULT WINAPI D3D11CreateDevice(IDXGIAdapter *adapter, D3D_DRIVER_TYPE type, HMODULE software,
                                 UINT flags, const D3D_FEATURE_LEVEL *levels, UINT level_count,
                                 UINT version, ID3D11Device **given, D3D_FEATURE_LEVEL *level,
                                 ID3D11DeviceContext **context) {
    if (flags & D3D11_CREATE_DEVICE_DEBUG && has_trait("no_layer"))
        return DXGI_ERROR_SDK_COMPONENT_MISSING;
    PFN_D3D11_CREATE_DEVICE create = (PFN_D3D11_CREATE_DEVICE)find_real("D3D11CreateDevice");
    HRESULT result = create(adapter, type, software, 0, NULL, 0, version, given, level, context);
    if (FAILED(result))
        return result;
    device = *given;
    real = *device->lpVtbl;
    creation_flags = flags;
    replace(&device->lpVtbl->QueryInterface, (Function)query);
    replace(&device->lpVtbl->GetCreationFlags, (Function)get_flags);
    replace(&device->lpVtbl->CreateBuffer, (Function)create_buffer);
    replace(&(*context)->lpVtbl->Draw, (Function)draw);
    replace(&(*context)->lpVtbl->IASetPrimitiveTopology, (Function)set_topology);
    if (has_trait("slow")) {
        replace(&(*context)->lpVtbl->Map, (Function)map_slowly);
        replace(&(*context)->lpVtbl->GetData, (Function)answer_late);
    }
    return has_trait("occluded") ? DXGI_STATUS_OCCLUDED : S_OK;
}

HRESULT WINAPI D3D11On12CreateDevice(IUnknown *below, UINT flags, void *levels, UINT level_count,
                                     void *queues, UINT queue_count, UINT node,
                                     ID3D11Device **given, ID3D11DeviceContext **context,
                                     D3D_FEATURE_LEVEL *level);

HRESULT WINAPI D3D11On12CreateDevice(IUnknown *below, UINT flags, void *levels, UINT level_count,
                                     void *queues, UINT queue_count, UINT node,
                                     ID3D11Device **given, ID3D11DeviceContext **context,
                                     D3D_FEATURE_LEVEL *level) {
    device_below = below;
    return D3D11CreateDevice(NULL, D3D_DRIVER_TYPE_HARDWARE, NULL, flags, NULL, 0,
                             D3D11_SDK_VERSION, given, level, context);
}

/* Wine's DXGI looks for this in the first module that is named d3d11.dll. */
HRESULT WINAPI D3D11CoreRegisterLayers(void);

HRESULT WINAPI D3D11CoreRegisterLayers(void) {
    return ((HRESULT(WINAPI *)(void))find_real("D3D11CoreRegisterLayers"))();
}
