#include "d3d.h"

#define DEVICE ((ID3D12Device *)device)

SCENARIO(set_name) {
    const wchar_t *const names[] = {L"Gr\u00f6\u00dfe \U0001F311", L"", NULL};
    for (int i = 0; i < 3; i++) {
        ID3D12Object *buffer = named(api->make_buffer(16), "earlier");
        printf("%lx\n", ID3D12Object_SetName(buffer, names[i]));
        release(buffer);
    }
}

SCENARIO(placed) {
    D3D12_HEAP_DESC description = {
        1 << 20, {D3D12_HEAP_TYPE_DEFAULT}, 0, D3D12_HEAP_FLAG_ALLOW_ONLY_BUFFERS};
    ID3D12Heap *heap;
    CHECK(ID3D12Device_CreateHeap(DEVICE, &description, &IID_ID3D12Heap, (void **)&heap));
    D3D12_RESOURCE_DESC buffer = buffer_description_12(1 << 16);
    void *resource;
    CHECK(ID3D12Device_CreatePlacedResource(DEVICE, heap, 1 << 17, &buffer,
                                            D3D12_RESOURCE_STATE_COMMON, NULL, &IID_IUnknown,
                                            &resource));
    named(resource, "placed");
    release(named(api->make_buffer(1 << 12), "committed"));
    release(resource);
    release(heap);
}

ID3D12GraphicsCommandList *make_list_12(ID3D12CommandAllocator **allocator) {
    ID3D12GraphicsCommandList *list;
    const D3D12_COMMAND_LIST_TYPE direct = D3D12_COMMAND_LIST_TYPE_DIRECT;
    CHECK(ID3D12Device_CreateCommandAllocator(DEVICE, direct, &IID_ID3D12CommandAllocator,
                                              (void **)allocator));
    CHECK(ID3D12Device_CreateCommandList(DEVICE, 0, direct, *allocator, NULL,
                                         &IID_ID3D12GraphicsCommandList, (void **)&list));
    return list;
}

void finish_12(ID3D12CommandQueue *queue, ID3D12Fence *fence, UINT64 value) {
    CHECK(ID3D12CommandQueue_Signal(queue, fence, value));
    while (ID3D12Fence_GetCompletedValue(fence) < value)
        Sleep(1);
}

/* The list is never executed, so only validation of the Vulkan below Direct3D notices. */
SCENARIO(copies_too_much) {
    ID3D12CommandAllocator *allocator;
    ID3D12GraphicsCommandList *list = make_list_12(&allocator);
    ID3D12Resource *from = api->make_buffer(1 << 16);
    ID3D12Resource *to = api->make_buffer(1 << 16);
    ID3D12GraphicsCommandList_CopyBufferRegion(list, to, 0, from, 0, 1 << 20);
    release(list);
    release(allocator);
    release(from);
    release(to);
}

SCENARIO(events) {
    ID3D12CommandQueue *queue = api->presenter();
    ID3D12CommandAllocator *allocator;
    ID3D12GraphicsCommandList *list = make_list_12(&allocator);
    ID3D12Fence *fence;
    CHECK(ID3D12Device_CreateFence(DEVICE, 0, 0, &IID_ID3D12Fence, (void **)&fence));
    ID3D12GraphicsCommandList_SetMarker(list, 1, "forgotten", 9);
    CHECK(ID3D12GraphicsCommandList_Close(list));
    CHECK(ID3D12GraphicsCommandList_Reset(list, allocator, NULL));
    ID3D12GraphicsCommandList_BeginEvent(list, 0, L"Shadows", sizeof L"Shadows");
    ID3D12GraphicsCommandList_SetMarker(list, 1, "Sun and more", 3);
    ID3D12GraphicsCommandList_BeginEvent(list, 2, "\1\2\3\4\5\6\7", 8);
    ID3D12GraphicsCommandList_EndEvent(list);
    ID3D12GraphicsCommandList_EndEvent(list);
    CHECK(ID3D12GraphicsCommandList_Close(list));
    for (UINT64 frame = 1; frame <= 2; frame++) {
        ID3D12CommandQueue_BeginEvent(queue, 1, "Frame", 6);
        ID3D12CommandQueue_ExecuteCommandLists(queue, 1, (ID3D12CommandList **)&list);
        ID3D12CommandQueue_EndEvent(queue);
        finish_12(queue, fence, frame);
    }
    void *all[] = {fence, list, allocator, queue};
    for (size_t i = 0; i < sizeof all / sizeof *all; i++)
        release(all[i]);
}

/* On the fake d3d12.dll: ID3D12Device10::CreateCommittedResource3, with all its arguments. */
static void *make_later_resource(void) {
    typedef HRESULT WINAPI Create(void *, void *, int, const void *, int, void *, void *, UINT,
                                  void *, const GUID *, void **);
    D3D12_RESOURCE_DESC description = buffer_description_12(640);
    void *resource;
    CHECK(((Create *)(*(void (***)(void))device)[76])(device, NULL, 0, &description, 0, NULL, NULL,
                                                      77, NULL, &IID_ID3D12Resource, &resource));
    return resource;
}

SCENARIO(later_interface) {
    release(named(make_later_resource(), "from the future"));
}

static HRESULT WINAPI has_no_interface(IUnknown *self, const GUID *iid, void **out) {
    *out = NULL;
    return E_NOINTERFACE;
}

/* On the fake d3d12.dll, which tells adapters apart by their addresses. They all have one name. */
SCENARIO(devices_from_a_factory) {
    typedef HRESULT WINAPI Get(const GUID *, const GUID *, void **);
    typedef HRESULT WINAPI Create(void *, IUnknown *, D3D_FEATURE_LEVEL, const GUID *, void **);
    void *factory;
    CHECK(((Get *)load_function("d3d12.dll", "D3D12GetInterface"))(&IID_IUnknown, &IID_IUnknown,
                                                                   &factory));
    IUnknownVtbl table = {.QueryInterface = has_no_interface};
    IUnknown first = {.lpVtbl = &table};
    IUnknown second = first;
    IUnknown *adapters[] = {&first, &second, &first};
    for (size_t i = 0; i < sizeof adapters / sizeof *adapters; i++) {
        release(device);
        CHECK(((Create *)(*(void (***)(void))factory)[9])(
            factory, adapters[i], D3D_FEATURE_LEVEL_11_0, &IID_ID3D12Device, &device));
        named(make_later_resource(), "forgotten");
    }
}

SCENARIO(reserved) {
    D3D12_RESOURCE_DESC description = buffer_description_12(1 << 30);
    void *resource;
    CHECK(ID3D12Device_CreateReservedResource(DEVICE, &description, D3D12_RESOURCE_STATE_COMMON,
                                              NULL, &IID_ID3D12Resource, &resource));
    named(resource, "reserved");
    named(api->make_buffer(1 << 12), "committed");
}
