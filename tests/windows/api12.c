/* Direct3D 12, found through the imports of a DLL that is loaded late. */
#include "d3d.h"

#define DEVICE ((ID3D12Device *)device)

static void *open_12(void) {
    typedef HRESULT Create(const GUID *, void **);
    void *made;
    CHECK(
        ((Create *)load_function("liblate_plugin.dll", "create_device"))(&IID_ID3D12Device, &made));
    return made;
}

D3D12_RESOURCE_DESC buffer_description_12(UINT size) {
    return (D3D12_RESOURCE_DESC){
        D3D12_RESOURCE_DIMENSION_BUFFER, 0, size, 1, 1, 1, DXGI_FORMAT_UNKNOWN, {1, 0},
        D3D12_TEXTURE_LAYOUT_ROW_MAJOR};
}

static void *make_resource(D3D12_RESOURCE_DESC description) {
    void *resource;
    CHECK(ID3D12Device_CreateCommittedResource(
        DEVICE, &(D3D12_HEAP_PROPERTIES){D3D12_HEAP_TYPE_DEFAULT}, 0, &description,
        D3D12_RESOURCE_STATE_COMMON, NULL, &IID_ID3D12Resource, &resource));
    return resource;
}

static void *make_buffer(UINT size) {
    return make_resource(buffer_description_12(size));
}

static void *make_texture(void) {
    return make_resource((D3D12_RESOURCE_DESC){
        D3D12_RESOURCE_DIMENSION_TEXTURE2D, 0, 64, 32, 1, 0, DXGI_FORMAT_R8G8B8A8_UNORM, {1, 0}});
}

static HRESULT set_data(void *child, const GUID *guid, UINT size, const void *data) {
    return ID3D12Object_SetPrivateData((ID3D12Object *)child, guid, size, data);
}

static void *device_of(void *child) {
    void *owner;
    CHECK(ID3D12DeviceChild_GetDevice((ID3D12DeviceChild *)child, &IID_ID3D12Device, &owner));
    return owner;
}

static void *presenter(void) {
    void *queue;
    CHECK(ID3D12Device_CreateCommandQueue(DEVICE, &(D3D12_COMMAND_QUEUE_DESC){0},
                                          &IID_ID3D12CommandQueue, &queue));
    return queue;
}

const Api api12 = {"12", open_12, make_buffer, make_texture, NULL, set_data, device_of, presenter};
