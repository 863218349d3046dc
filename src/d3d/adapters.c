#include "d3d/adapters.h"
#include "d3d/memory/heaps.h"
#include "d3d/swapchains.h"

static uint64_t budget_of(IDXGIAdapter3 *adapter, DXGI_MEMORY_SEGMENT_GROUP group) {
    DXGI_QUERY_VIDEO_MEMORY_INFO info = {0};
    return adapter && IDXGIAdapter3_QueryVideoMemoryInfo(adapter, 0, group, &info) == S_OK
               ? info.Budget
               : 0;
}

static void describe(IDXGIAdapter *adapter, AdapterFacts *found) {
    IDXGIAdapter_GetDesc(adapter, &found->description);
    IDXGIAdapter3 *third = com_as(adapter, &IID_IDXGIAdapter3);
    found->local_budget = budget_of(third, DXGI_MEMORY_SEGMENT_GROUP_LOCAL);
    found->system_budget = budget_of(third, DXGI_MEMORY_SEGMENT_GROUP_NON_LOCAL);
}

/* This also hooks the adapter's factory, which the program may never have created itself. */
static void describe_through_dxgi(IDXGIDevice *device, AdapterFacts *found) {
    IDXGIAdapter *adapter;
    IUnknown *factory;
    if (IDXGIDevice_GetAdapter(device, &adapter) != S_OK)
        return;
    if (IDXGIAdapter_GetParent(adapter, &IID_IDXGIFactory, (void **)&factory) == S_OK) {
        swapchains_hook_factory(factory);
        IUnknown_Release(factory);
    }
    describe(adapter, found);
    IDXGIAdapter_Release(adapter);
}

/* A program that names no adapter need not have loaded DXGI, but Direct3D 12 has. */
static void describe_by_id(LUID id, AdapterFacts *found) {
    typedef HRESULT WINAPI Create(const GUID *iid, void **out);
    Create *create = (Create *)win32_function(L"dxgi.dll", "CreateDXGIFactory1");
    IDXGIFactory4 *factory = NULL;
    IDXGIAdapter *adapter = NULL;
    if (!create || create(&IID_IDXGIFactory4, (void **)&factory) != S_OK)
        return;
    if (IDXGIFactory4_EnumAdapterByLuid(factory, id, &IID_IDXGIAdapter, (void **)&adapter) ==
        S_OK) {
        describe(adapter, found);
        IDXGIAdapter_Release(adapter);
    }
    IDXGIFactory4_Release(factory);
}

/* A Direct3D 12 device is no DXGI device, and tells only the adapter's LUID. A method that returns
 * a structure writes it through a hidden argument, which the C headers may not declare. */
static void describe_12(ID3D12Device *device, void *given, AdapterFacts *found) {
    IDXGIAdapter *adapter = com_as(given, &IID_IDXGIAdapter);
    Function get_id = com_method(device, SLOT(ID3D12Device, GetAdapterLuid));
    LUID id = {0};
    if (get_id)
        ((void(WINAPI *)(void *, LUID *))get_id)(device, &id);
    if (adapter)
        describe(adapter, found);
    else
        describe_by_id(id, found);
    found->description.AdapterLuid = id;
}

uint32_t adapters_meet(void *device, void *given, Text *name) {
    AdapterFacts found = {0};
    const DXGI_ADAPTER_DESC *description = &found.description;
    IDXGIDevice *dxgi = com_as(device, &IID_IDXGIDevice);
    ID3D12Device *twelve = dxgi ? NULL : com_as(device, &IID_ID3D12Device);
    if (dxgi)
        describe_through_dxgi(dxgi, &found);
    else if (twelve)
        describe_12(twelve, given, &found);
    win32_append_narrow(name, description->Description,
                        sizeof description->Description / sizeof(wchar_t));
    return heaps_define(name->length ? name->bytes : "Direct3D 12", &found);
}
