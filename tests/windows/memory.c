/* Resources in local, upload and readback memory, and requests that are refused. */
#include "d3d.h"

static void commit(D3D12_HEAP_PROPERTIES heap, UINT size, D3D12_RESOURCE_STATES state,
                   const char *name) {
    D3D12_RESOURCE_DESC description = buffer_description_12(size);
    void *resource;
    CHECK(ID3D12Device_CreateCommittedResource((ID3D12Device *)device, &heap, 0, &description,
                                               state, NULL, &IID_ID3D12Resource, &resource));
    named(resource, name);
}

static void *place(ID3D12Heap *heap, UINT64 offset, UINT size) {
    D3D12_RESOURCE_DESC description = buffer_description_12(size);
    void *resource;
    CHECK(ID3D12Device_CreatePlacedResource((ID3D12Device *)device, heap, offset, &description,
                                            D3D12_RESOURCE_STATE_GENERIC_READ, NULL,
                                            &IID_ID3D12Resource, &resource));
    return resource;
}

/* It makes its device on an adapter that it names, as engines do. */
static void open_on_first_adapter(void) {
    typedef HRESULT WINAPI Create(void *, D3D_FEATURE_LEVEL, const GUID *, void **);
    IDXGIFactory1 *factory;
    IDXGIAdapter1 *adapter;
    release(device);
    CHECK(CreateDXGIFactory1(&IID_IDXGIFactory1, (void **)&factory));
    CHECK(IDXGIFactory1_EnumAdapters1(factory, 0, &adapter));
    CHECK(((Create *)load_function("d3d12.dll", "D3D12CreateDevice"))(
        adapter, D3D_FEATURE_LEVEL_11_0, &IID_ID3D12Device, &device));
    EXPECT(release(adapter) <= 1);
    release(factory);
}

/* Prints the size that the device gives for the texture. */
SCENARIO(heaps_12) {
    open_on_first_adapter();
    ID3D12Resource *texture = named(api->make_texture(), "texture");
    D3D12_RESOURCE_DESC description;
    D3D12_RESOURCE_ALLOCATION_INFO needs;
    texture->lpVtbl->GetDesc(texture, &description);
    ((ID3D12Device *)device)->lpVtbl->GetResourceAllocationInfo(device, &needs, 0, 1, &description);
    printf("%lu\n", (unsigned long)needs.SizeInBytes);
    D3D12_HEAP_DESC upload = {.SizeInBytes = 1 << 20,
                              .Properties = {.Type = D3D12_HEAP_TYPE_UPLOAD},
                              .Flags = D3D12_HEAP_FLAG_ALLOW_ONLY_BUFFERS};
    commit((D3D12_HEAP_PROPERTIES){.Type = D3D12_HEAP_TYPE_READBACK}, 100000,
           D3D12_RESOURCE_STATE_COPY_DEST, "screenshot");
    ID3D12Heap *heap;
    CHECK(
        ID3D12Device_CreateHeap((ID3D12Device *)device, &upload, &IID_ID3D12Heap, (void **)&heap));
    release(named(place(heap, 0, 1 << 17), "gone"));
    named(place(heap, 0, 1000), "stays");
    commit(upload.Properties, 256, D3D12_RESOURCE_STATE_GENERIC_READ, "constants");
}

static void make_buffer_11(UINT size, D3D11_USAGE usage, UINT access) {
    D3D11_BUFFER_DESC description = {
        .ByteWidth = size,
        .Usage = usage,
        .BindFlags = usage == D3D11_USAGE_STAGING ? 0 : D3D11_BIND_VERTEX_BUFFER,
        .CPUAccessFlags = access};
    ID3D11Buffer *buffer;
    CHECK(ID3D11Device_CreateBuffer((ID3D11Device *)device, &description, NULL, &buffer));
}

SCENARIO(heaps_11) {
    make_buffer_11(1024, D3D11_USAGE_DEFAULT, 0);
    make_buffer_11(2048, D3D11_USAGE_DYNAMIC, D3D11_CPU_ACCESS_WRITE);
    make_buffer_11(4096, D3D11_USAGE_STAGING, D3D11_CPU_ACCESS_WRITE);
    make_buffer_11(8192, D3D11_USAGE_STAGING, D3D11_CPU_ACCESS_READ);
}

/* On the fake d3d12.dll, which refuses every heap. */
SCENARIO(refused_heap) {
    D3D12_HEAP_DESC description = {.SizeInBytes = 1 << 30,
                                   .Properties = {.Type = D3D12_HEAP_TYPE_READBACK}};
    void *heap;
    EXPECT(ID3D12Device_CreateHeap((ID3D12Device *)device, &description, &IID_ID3D12Heap, &heap) ==
           E_OUTOFMEMORY);
}
