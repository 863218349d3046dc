#include "d3d.h"

#define DEVICE ((ID3D11Device *)device)

ID3D11DeviceContext *immediate_context(void) {
    ID3D11DeviceContext *context;
    ID3D11Device_GetImmediateContext(DEVICE, &context);
    return context;
}

/* The buffer is destroyed only after "marker" has been made, and the texture with its view. */
SCENARIO(real_destruction) {
    ID3D11DeviceContext *context = immediate_context();
    ID3D11Buffer *buffer = named(api->make_buffer(64), "bound");
    const UINT zero = 0;
    ID3D11DeviceContext_IASetVertexBuffers(context, 0, 1, &buffer, &zero, &zero);
    EXPECT(release(buffer) == 0);
    ID3D11Resource *texture = named(api->make_texture(), "Albedo");
    ID3D11ShaderResourceView *view;
    CHECK(ID3D11Device_CreateShaderResourceView(DEVICE, texture, NULL, &view));
    release(texture);
    release(named(api->make_buffer(16), "marker"));
    ID3D11DeviceContext_ClearState(context);
    release(view);
    release(context);
}

/* Each names one texture through another of its interfaces. */
SCENARIO(other_interfaces) {
    D3D11_TEXTURE2D_DESC description = {
        8, 8, 1, 1, DXGI_FORMAT_R8G8B8A8_UNORM, {1, 0}, .BindFlags = D3D11_BIND_SHADER_RESOURCE};
    for (int i = 0; i < 2; i++) {
        ID3D11Texture2D *texture;
        CHECK(ID3D11Device_CreateTexture2D(DEVICE, &description, NULL, &texture));
        named(texture, "first name");
        void *other = query(texture, i ? &IID_ID3D10Texture2D : &IID_IDXGISurface);
        CHECK(i ? ID3D10Texture2D_SetPrivateData((ID3D10Texture2D *)other, &name_guid, 5, "as 10")
                : IDXGISurface_SetPrivateData((IDXGISurface *)other, &name_guid, 7, "as DXGI"));
        release(other);
        release(texture);
    }
    IDXGIDevice *dxgi = query(device, &IID_IDXGIDevice);
    CHECK(IDXGIDevice_SetPrivateData(dxgi, &name_guid, 6, "device"));
    release(dxgi);
}

SCENARIO(annotations) {
    ID3D11DeviceContext *immediate = immediate_context();
    ID3D11DeviceContext *deferred;
    CHECK(ID3D11Device_CreateDeferredContext(DEVICE, 0, &deferred));
    ID3DUserDefinedAnnotation *now = query(immediate, &IID_ID3DUserDefinedAnnotation);
    ID3DUserDefinedAnnotation *later = query(deferred, &IID_ID3DUserDefinedAnnotation);
    ID3DUserDefinedAnnotation_BeginEvent(later, L"Shadows");
    ID3DUserDefinedAnnotation_SetMarker(later, L"Sun");
    ID3DUserDefinedAnnotation_EndEvent(later);
    ID3D11CommandList *list;
    CHECK(ID3D11DeviceContext_FinishCommandList(deferred, FALSE, &list));
    for (int frame = 0; frame < 2; frame++) {
        ID3DUserDefinedAnnotation_BeginEvent(now, L"Frame");
        ID3D11DeviceContext_ExecuteCommandList(immediate, list, FALSE);
        ID3DUserDefinedAnnotation_SetMarker(now, L"Done");
        ID3DUserDefinedAnnotation_EndEvent(now);
    }
    void *all[] = {list, later, now, deferred, immediate};
    for (size_t i = 0; i < sizeof all / sizeof *all; i++)
        release(all[i]);
}

/* Each is named after its type. */
SCENARIO(many_types_11) {
    void *made[9];
    ID3D11Resource *target;
    D3D11_TEXTURE2D_DESC plane = {
        8, 8, 1, 1, DXGI_FORMAT_R8G8B8A8_UNORM, {1, 0}, .BindFlags = D3D11_BIND_RENDER_TARGET};
    D3D11_TEXTURE1D_DESC line = {16, 1, 2, DXGI_FORMAT_R16_FLOAT,
                                 .BindFlags = D3D11_BIND_SHADER_RESOURCE};
    D3D11_TEXTURE3D_DESC volume = {
        8, 8, 2, 1, DXGI_FORMAT_R32G32_FLOAT, .BindFlags = D3D11_BIND_SHADER_RESOURCE};
    D3D11_TEXTURE2D_DESC blocks = {
        8, 8, 0, 1, DXGI_FORMAT_BC1_UNORM, {1, 0}, .BindFlags = D3D11_BIND_SHADER_RESOURCE};
    D3D11_SAMPLER_DESC sampler = {0, 1, 1, 1, .ComparisonFunc = D3D11_COMPARISON_NEVER};
    CHECK(ID3D11Device_CreateTexture2D(DEVICE, &plane, NULL, (void *)&target));
    CHECK(ID3D11Device_CreateTexture1D(DEVICE, &line, NULL, (void *)&made[0]));
    CHECK(ID3D11Device_CreateTexture3D(DEVICE, &volume, NULL, (void *)&made[1]));
    CHECK(ID3D11Device_CreateTexture2D(DEVICE, &blocks, NULL, (void *)&made[2]));
    CHECK(ID3D11Device_CreateRenderTargetView(DEVICE, target, NULL, (void *)&made[3]));
    CHECK(ID3D11Device_CreateSamplerState(DEVICE, &sampler, (void *)&made[4]));
    CHECK(
        ID3D11Device_CreateQuery(DEVICE, &(D3D11_QUERY_DESC){D3D11_QUERY_EVENT}, (void *)&made[5]));
    CHECK(ID3D11Device_CreatePredicate(DEVICE, &(D3D11_QUERY_DESC){D3D11_QUERY_OCCLUSION_PREDICATE},
                                       (void *)&made[6]));
    CHECK(ID3D11Device_CreateClassLinkage(DEVICE, (void *)&made[7]));
    CHECK(ID3D11Device_CreateDepthStencilState(DEVICE, &(D3D11_DEPTH_STENCIL_DESC){0},
                                               (void *)&made[8]));
    EXPECT(FAILED(
        ID3D11Device_CreateBuffer(DEVICE, &(D3D11_BUFFER_DESC){0}, NULL, &(ID3D11Buffer *){NULL})));
    const char *types[] = {"Texture1D",        "Texture3D",    "Texture2D",
                           "RenderTargetView", "SamplerState", "Query",
                           "Predicate",        "ClassLinkage", "DepthStencilState"};
    for (int i = 0; i < 9; i++)
        release(named(made[i], types[i]));
    release(target);
}

/* Wine has no tiled resources, but keeps the flag in the description. */
SCENARIO(tiled) {
    D3D11_BUFFER_DESC description = {.ByteWidth = 1 << 20,
                                     .BindFlags = D3D11_BIND_VERTEX_BUFFER,
                                     .MiscFlags = D3D11_RESOURCE_MISC_TILED};
    ID3D11Buffer *buffer;
    CHECK(ID3D11Device_CreateBuffer(DEVICE, &description, NULL, &buffer));
    named(buffer, "reserved");
    named(api->make_buffer(1 << 12), "committed");
}

/* Direct3D takes or refuses each of these, and prints what it returned. */
SCENARIO(null_arguments) {
    ID3D11DeviceContext *context = immediate_context();
    ID3DUserDefinedAnnotation *annotation = query(context, &IID_ID3DUserDefinedAnnotation);
    ID3DUserDefinedAnnotation_BeginEvent(annotation, NULL);
    ID3DUserDefinedAnnotation_SetMarker(annotation, NULL);
    for (int i = 0; i < 2; i++)
        ID3DUserDefinedAnnotation_EndEvent(annotation);
    ID3D11DeviceContext_OMGetRenderTargets(context, 1, NULL, NULL);
    ID3D11CommandList *list = NULL;
    ID3D11ShaderResourceView *view;
    printf("%lx\n", ID3D11Device_CreateShaderResourceView(DEVICE, NULL, NULL, &view));
    printf("%lx\n", ID3D11DeviceContext_FinishCommandList(context, FALSE, &list));
    printf("%lx\n", ID3D11DeviceContext_SetPrivateData(context, &name_guid, 8, NULL));
    printf("%lx\n", D3D11CreateDevice(NULL, D3D_DRIVER_TYPE_HARDWARE, NULL, 0, NULL, 0,
                                      D3D11_SDK_VERSION, NULL, NULL, NULL));
    release(annotation);
    release(context);
}
