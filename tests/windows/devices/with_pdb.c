/* The test builds this with clang and lld, which make a PDB. */
#include <d3d11.h>

static inline __attribute__((always_inline)) HRESULT make_inlined(ID3D11Device *device) {
    D3D11_BUFFER_DESC description = {.ByteWidth = 16, .BindFlags = D3D11_BIND_VERTEX_BUFFER};
    ID3D11Buffer *buffer;
    return device->lpVtbl->CreateBuffer(device, &description, NULL, &buffer);
}

int main(void) {
    ID3D11Device *device;
    return FAILED(D3D11CreateDevice(NULL, D3D_DRIVER_TYPE_HARDWARE, NULL, 0, NULL, 0,
                                    D3D11_SDK_VERSION, &device, NULL, NULL)) ||
           FAILED(make_inlined(device));
}
