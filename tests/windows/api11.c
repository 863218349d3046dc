/* Direct3D 11, found through the program's imports. */
#include "d3d.h"

#define DEVICE ((ID3D11Device *)device)

static void *open_11(void) {
    ID3D11Device *made;
    CHECK(D3D11CreateDevice(NULL, D3D_DRIVER_TYPE_HARDWARE, NULL, 0, NULL, 0, D3D11_SDK_VERSION,
                            &made, NULL, NULL));
    return made;
}

static void *make_buffer(UINT size) {
    ID3D11Buffer *buffer;
    CHECK(ID3D11Device_CreateBuffer(
        DEVICE, (&(D3D11_BUFFER_DESC){size, .BindFlags = D3D11_BIND_VERTEX_BUFFER}), NULL,
        &buffer));
    return buffer;
}

static void *make_texture(void) {
    D3D11_TEXTURE2D_DESC description = {
        64, 32, 0, 1, DXGI_FORMAT_R8G8B8A8_UNORM, {1, 0}, .BindFlags = D3D11_BIND_SHADER_RESOURCE};
    ID3D11Texture2D *texture;
    CHECK(ID3D11Device_CreateTexture2D(DEVICE, &description, NULL, &texture));
    return texture;
}

/* Through a later interface of the device. */
static void *make_state(void) {
    ID3D11Device1 *later = query(device, &IID_ID3D11Device1);
    D3D11_RASTERIZER_DESC1 description = {D3D11_FILL_WIREFRAME, D3D11_CULL_NONE};
    ID3D11RasterizerState1 *state;
    CHECK(ID3D11Device1_CreateRasterizerState1(later, &description, &state));
    release(later);
    return state;
}

static HRESULT set_data(void *child, const GUID *guid, UINT size, const void *data) {
    return ID3D11DeviceChild_SetPrivateData((ID3D11DeviceChild *)child, guid, size, data);
}

static void *device_of(void *child) {
    ID3D11Device *owner;
    ID3D11DeviceChild_GetDevice((ID3D11DeviceChild *)child, &owner);
    return owner;
}

static void *presenter(void) {
    return query(device, &IID_IUnknown);
}

const Api api11 = {"11",       open_11,  make_buffer, make_texture,
                   make_state, set_data, device_of,   presenter};
