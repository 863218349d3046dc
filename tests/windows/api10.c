/* Direct3D 10 and 10.1, found with GetProcAddress. */
#include "d3d.h"

#define DEVICE ((ID3D10Device *)device)

static void *open_10(void) {
    typedef HRESULT WINAPI Create(void *, int, HMODULE, UINT, UINT, void **);
    void *made;
    CHECK(((Create *)load_function("d3d10.dll", "D3D10CreateDevice"))(
        NULL, D3D10_DRIVER_TYPE_HARDWARE, NULL, 0, D3D10_SDK_VERSION, &made));
    return made;
}

static void *open_10_1(void) {
    typedef HRESULT WINAPI Create(void *, int, HMODULE, UINT, int, UINT, void **);
    void *made;
    CHECK(((Create *)load_function("d3d10_1.dll", "D3D10CreateDevice1"))(
        NULL, D3D10_DRIVER_TYPE_HARDWARE, NULL, 0, D3D10_FEATURE_LEVEL_10_0, D3D10_1_SDK_VERSION,
        &made));
    return made;
}

static void *make_buffer(UINT size) {
    ID3D10Buffer *buffer;
    CHECK(ID3D10Device_CreateBuffer(
        DEVICE, (&(D3D10_BUFFER_DESC){size, .BindFlags = D3D10_BIND_VERTEX_BUFFER}), NULL,
        &buffer));
    return buffer;
}

static void *make_texture(void) {
    D3D10_TEXTURE2D_DESC description = {
        64, 32, 0, 1, DXGI_FORMAT_R8G8B8A8_UNORM, {1, 0}, .BindFlags = D3D10_BIND_SHADER_RESOURCE};
    ID3D10Texture2D *texture;
    CHECK(ID3D10Device_CreateTexture2D(DEVICE, &description, NULL, &texture));
    return texture;
}

static void *make_state(void) {
    D3D10_RASTERIZER_DESC description = {D3D10_FILL_WIREFRAME, D3D10_CULL_NONE};
    ID3D10RasterizerState *state;
    CHECK(ID3D10Device_CreateRasterizerState(DEVICE, &description, &state));
    return state;
}

static void *make_state_10_1(void) {
    const D3D10_RENDER_TARGET_BLEND_DESC1 off = {
        FALSE,           D3D10_BLEND_ONE,  D3D10_BLEND_ZERO,   D3D10_BLEND_OP_ADD,
        D3D10_BLEND_ONE, D3D10_BLEND_ZERO, D3D10_BLEND_OP_ADD, 1};
    D3D10_BLEND_DESC1 description = {FALSE, FALSE, {off}};
    ID3D10BlendState1 *state;
    CHECK(ID3D10Device1_CreateBlendState1((ID3D10Device1 *)device, &description, &state));
    return state;
}

static HRESULT set_data(void *child, const GUID *guid, UINT size, const void *data) {
    return ID3D10DeviceChild_SetPrivateData((ID3D10DeviceChild *)child, guid, size, data);
}

static void *device_of(void *child) {
    ID3D10Device *owner;
    ID3D10DeviceChild_GetDevice((ID3D10DeviceChild *)child, &owner);
    return owner;
}

static void *presenter(void) {
    return query(device, &IID_IDXGIDevice);
}

const Api api10 = {"10",       open_10,  make_buffer, make_texture,
                   make_state, set_data, device_of,   presenter};
const Api api10_1 = {"10.1",          open_10_1, make_buffer, make_texture,
                     make_state_10_1, set_data,  device_of,   presenter};
