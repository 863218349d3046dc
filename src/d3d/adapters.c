#include "d3d/adapters.h"
#include "d3d/swapchains.h"
#include "track/memory.h"

/* This also hooks the adapter's factory, which the program may never have created itself. */
static void describe_through_dxgi(IDXGIDevice *device, DXGI_ADAPTER_DESC *description) {
    IDXGIAdapter *adapter;
    IUnknown *factory;
    if (IDXGIDevice_GetAdapter(device, &adapter) != S_OK)
        return;
    if (IDXGIAdapter_GetParent(adapter, &IID_IDXGIFactory, (void **)&factory) == S_OK) {
        swapchains_hook_factory(factory);
        IUnknown_Release(factory);
    }
    IDXGIAdapter_GetDesc(adapter, description);
    IDXGIAdapter_Release(adapter);
}

/* A Direct3D 12 device is no DXGI device, and tells only the adapter's LUID. A method that returns
 * a structure writes it through a hidden argument, which the C headers may not declare. */
static void describe_12(ID3D12Device *device, DXGI_ADAPTER_DESC *description) {
    Function get_id = com_method(device, SLOT(ID3D12Device, GetAdapterLuid));
    if (get_id)
        ((void(WINAPI *)(void *, LUID *))get_id)(device, &description->AdapterLuid);
}

uint32_t adapters_meet(void *device, Text *name) {
    DXGI_ADAPTER_DESC description = {0};
    IDXGIDevice *dxgi = com_as(device, &IID_IDXGIDevice);
    ID3D12Device *twelve = dxgi ? NULL : com_as(device, &IID_ID3D12Device);
    if (dxgi)
        describe_through_dxgi(dxgi, &description);
    else if (twelve)
        describe_12(twelve, &description);
    win32_append_narrow(name, description.Description,
                        sizeof description.Description / sizeof(wchar_t));
    uint64_t id =
        (uint64_t)description.AdapterLuid.HighPart << 32 | description.AdapterLuid.LowPart;
    return memory_define_heap(name->length ? name->bytes : "Direct3D 12", id, 0,
                              description.DedicatedVideoMemory, CAPTURE_HEAP_DEVICE_LOCAL);
}
