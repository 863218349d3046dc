#include <d3d12.h>

__declspec(dllexport) HRESULT create_device(const GUID *iid, void **device);

HRESULT create_device(const GUID *iid, void **device) {
    return D3D12CreateDevice(NULL, D3D_FEATURE_LEVEL_11_0, iid, device);
}
