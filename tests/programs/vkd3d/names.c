/* Direct3D 12 on Vulkan, natively. vkd3d hands names on only through VK_EXT_debug_marker. */
#define COBJMACROS
#define INITGUID
#include <vkd3d_utils.h>

int main(void) {
    ID3D12Device *device;
    if (FAILED(
            D3D12CreateDevice(NULL, D3D_FEATURE_LEVEL_11_0, &IID_ID3D12Device, (void **)&device)))
        return 1;
    D3D12_HEAP_PROPERTIES heap = {D3D12_HEAP_TYPE_UPLOAD};
    D3D12_RESOURCE_DESC description = {
        D3D12_RESOURCE_DIMENSION_BUFFER, 0, 4096, 1, 1, 1, DXGI_FORMAT_UNKNOWN, {1, 0},
        D3D12_TEXTURE_LAYOUT_ROW_MAJOR};
    ID3D12Resource *buffer;
    if (FAILED(ID3D12Device_CreateCommittedResource(device, &heap, D3D12_HEAP_FLAG_NONE,
                                                    &description, D3D12_RESOURCE_STATE_GENERIC_READ,
                                                    NULL, &IID_ID3D12Resource, (void **)&buffer)))
        return 1;
    /* vkd3d-utils takes the platform's wchar_t. */
    ID3D12Resource_SetName(buffer, (const WCHAR *)(const void *)L"Gr\u00f6\u00dfe");
    ID3D12Resource_Release(buffer);
    ID3D12Device_Release(device);
    return 0;
}
