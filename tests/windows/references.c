/* Objects that the program holds, and objects that only Direct3D does. */
#include "d3d.h"

#define DEVICE10 ((ID3D10Device *)device)
#define DEVICE11 ((ID3D11Device *)device)
#define DEVICE12 ((ID3D12Device *)device)

static void bind_buffer_and_state(void *buffer, void *state) {
    const UINT zero = 0;
    if (api != &api11) {
        ID3D10Device_IASetVertexBuffers(DEVICE10, 0, 1, (ID3D10Buffer **)&buffer, &zero, &zero);
        ID3D10Device_RSSetState(DEVICE10, state);
        return;
    }
    ID3D11DeviceContext *context = immediate_context();
    ID3D11DeviceContext_IASetVertexBuffers(context, 0, 1, (ID3D11Buffer **)&buffer, &zero, &zero);
    ID3D11DeviceContext_RSSetState(context, state);
    release(context);
}

static void *bound_buffer(void) {
    void *buffer;
    UINT stride;
    UINT offset;
    if (api != &api11) {
        ID3D10Device_IAGetVertexBuffers(DEVICE10, 0, 1, (void *)&buffer, &stride, &offset);
        return buffer;
    }
    ID3D11DeviceContext *context = immediate_context();
    ID3D11DeviceContext_IAGetVertexBuffers(context, 0, 1, (void *)&buffer, &stride, &offset);
    release(context);
    return buffer;
}

static void bind_and_release(void) {
    void *buffer = named(api->make_buffer(16), "buffer");
    void *state = named(api->make_state(), "state");
    bind_buffer_and_state(buffer, state);
    release(buffer);
    release(state);
}

/* It alone keeps its texture, which the program last held through another interface. */
static void *view_of_released_texture(void) {
    void *texture = named(api->make_texture(), "texture");
    void *view;
    CHECK(api == &api11
              ? ID3D11Device_CreateShaderResourceView(DEVICE11, texture, NULL, (void *)&view)
              : ID3D10Device_CreateShaderResourceView(DEVICE10, texture, NULL, (void *)&view));
    void *other = query(texture, api == &api11 ? &IID_ID3D10Texture2D : &IID_ID3D11Texture2D);
    release(texture);
    release(other);
    return view;
}

/* The swap chain holds the queue by a reference that Direct3D 12 counts like the program's. */
static void forget_swapchain_of_released_queue(void) {
    IUnknown *queue = named(api->presenter(), "queue");
    IDXGISwapChain1 *swapchain = make_swapchain(queue);
    CHECK(IDXGISwapChain1_SetPrivateData(swapchain, &name_guid, 9, "forgotten"));
    release(queue);
    CHECK(IDXGISwapChain1_GetDevice(swapchain, &IID_IUnknown, (void **)&queue));
    release(queue);
}

SCENARIO(left_bound) {
    bind_and_release();
}

/* The one leak keeps the device, and so all that is bound. With an argument it ends abruptly. */
SCENARIO(one_leak_keeps_others) {
    if (api == &api12) {
        forget_swapchain_of_released_queue();
    } else {
        bind_and_release();
        named(view_of_released_texture(), "forgotten");
    }
    if (!arguments[0])
        return;
    release(device);
    TerminateProcess(GetCurrentProcess(), 0);
}

/* Each is released, handed out again, and then forgotten. */
SCENARIO(gets_back) {
    bind_and_release();
    EXPECT(bound_buffer());
    api->make_state();
    ID3D11View *view = view_of_released_texture();
    ID3D11Resource *texture;
    ID3D11View_GetResource(view, &texture);
    release(view);
}

SCENARIO(forgets_context) {
    bind_and_release();
    named(immediate_context(), "context");
}

/* The two keep each other for ever. */
SCENARIO(device_holds_its_object) {
    IUnknown *buffer = named(api->make_buffer(16), "forgotten");
    CHECK(ID3D12Device_SetPrivateDataInterface(DEVICE12, &IID_IUnknown, buffer));
    release(buffer);
}

SCENARIO(asks_for_a_context_only) {
    ID3D11DeviceContext *context;
    CHECK(D3D11CreateDevice(NULL, D3D_DRIVER_TYPE_HARDWARE, NULL, 0, NULL, 0, D3D11_SDK_VERSION,
                            NULL, NULL, &context));
    release(device);
    device = api->device_of(context);
    named(api->make_buffer(16), "forgotten");
    release(context);
}
