#include "d3d/inject/entry_points.h"
#include "d3d/code_ranges.h"
#include "d3d/device_creation.h"
#include "d3d/gpu/removal.h"
#include "d3d/interfaces.h"
#include "d3d/messages/debug_layer.h"
#include "d3d/references.h"
#include "d3d/swapchains.h"

/* Packs a method's `detail`: the device's type, and the indexes of the arguments that return the
 * device, a swap chain and a context, and of the one that has the flags. An index of 0 means that
 * the function has no such argument. */
#define ARGUMENTS(type, device, swapchain, context, flags)                                         \
    ((device) | (swapchain) << 4 | (context) << 8 | (flags) << 12 | TYPE_##type << 16)

static void *output_of(const Call *call, unsigned shift, uintptr_t result) {
    size_t index = (unsigned)call->method->detail >> shift & 0xf;
    return index ? call_output(call, index, result) : NULL;
}

/* The program may ask for only a context or a swap chain. This returns the device of either, with a
 * reference added. */
static void *device_behind(ID3D11DeviceContext *context, IDXGISwapChain *swapchain, Type type) {
    void *device = NULL;
    if (context)
        ID3D11DeviceContext_GetDevice(context, (ID3D11Device **)&device);
    else if (swapchain)
        IDXGISwapChain_GetDevice(swapchain, types[type].iid, &device);
    return device;
}

static uintptr_t on_create_device(const Call *call) {
    Type type = (Type)(call->method->detail >> 16);
    /* Only a factory's method has a slot. */
    if (type == TYPE_ID3D12Device)
        removal_prepare(call->method->slot ? call_pointer(call, 0) : NULL);
    bool has_our_layer;
    uintptr_t result =
        debug_layer_call_create(call, (unsigned)call->method->detail >> 12 & 0xf, &has_our_layer);
    void *given = output_of(call, 0, result);
    void *swapchain = output_of(call, 4, result);
    void *context = output_of(call, 8, result);
    IUnknown *ours = given ? NULL : device_behind(context, swapchain, type);
    /* Both ways to make a Direct3D 12 device end with an adapter, a level, an id and the result. */
    void *adapter = type == TYPE_ID3D12Device ? call_pointer(call, call->method->words - 4U) : NULL;
    Device *device = device_add(given ? given : ours, adapter, type, call->caller, has_our_layer);
    if (ours) {
        device_count(device, -1);
        IUnknown_Release(ours);
    }
    swapchains_track(swapchain, device, call->caller);
    interfaces_note_given(tracked_find_child(context), context);
    return result;
}

static uintptr_t on_create_dxgi_factory(const Call *call) {
    uintptr_t result = call_original(call);
    code_ranges_pin_runtime();
    swapchains_hook_factory(call_output(call, call->method->words - 1U, result));
    return result;
}

/* An ID3D12DeviceFactory makes devices, and an ID3D12SDKConfiguration1 makes such factories. The
 * same functions return the interfaces that turn the debug layer on. */
static uintptr_t on_get_interface(const Call *call) {
    static const Method factory[] = {
        LATER_ENTRY(ID3D12DeviceFactory, CreateDevice, 9, 5, on_create_device,
                    ARGUMENTS(ID3D12Device, 4, 0, 0, 0)),
        LATER_ENTRY(ID3D12DeviceFactory, GetConfigurationInterface, 7, 4, on_get_interface, 0),
        {0}};
    static const Method configuration[] = {
        LATER_ENTRY(ID3D12SDKConfiguration1, CreateDeviceFactory, 4, 5, on_get_interface, 0), {0}};
    uintptr_t result = call_original(call);
    void *given = call_output(call, call->method->words - 1U, result);
    if (given)
        code_ranges_pin_runtime();
    thunks_patch(com_as(given, &later_ID3D12DeviceFactory), factory);
    thunks_patch(com_as(given, &later_ID3D12SDKConfiguration1), configuration);
    debug_layer_meet_interface(given);
    return result;
}

/* clang-format off */
#define DEVICE(module, name, words, ...) \
    {module, name, {0, words, on_create_device, ARGUMENTS(__VA_ARGS__)}}
/* clang-format on */

const Export entry_points[] = {
    DEVICE(L"d3d10.dll", "D3D10CreateDevice", 6, ID3D10Device, 5, 0, 0, 3),
    DEVICE(L"d3d10.dll", "D3D10CreateDeviceAndSwapChain", 8, ID3D10Device, 7, 6, 0, 3),
    DEVICE(L"d3d10_1.dll", "D3D10CreateDevice1", 7, ID3D10Device, 6, 0, 0, 3),
    DEVICE(L"d3d10_1.dll", "D3D10CreateDeviceAndSwapChain1", 9, ID3D10Device, 8, 7, 0, 3),
    DEVICE(L"d3d11.dll", "D3D11CreateDevice", 10, ID3D11Device, 7, 0, 9, 3),
    DEVICE(L"d3d11.dll", "D3D11CreateDeviceAndSwapChain", 12, ID3D11Device, 9, 8, 11, 3),
    DEVICE(L"d3d11.dll", "D3D11On12CreateDevice", 10, ID3D11Device, 7, 0, 8, 1),
    DEVICE(L"d3d12.dll", "D3D12CreateDevice", 4, ID3D12Device, 3, 0, 0, 0),
    {L"d3d12.dll", "D3D12GetDebugInterface", {0, 2, on_get_interface}},
    {L"d3d12.dll", "D3D12GetInterface", {0, 3, on_get_interface}},
    {L"dxgi.dll", "CreateDXGIFactory", {0, 2, on_create_dxgi_factory}},
    {L"dxgi.dll", "CreateDXGIFactory1", {0, 2, on_create_dxgi_factory}},
    {L"dxgi.dll", "CreateDXGIFactory2", {0, 3, on_create_dxgi_factory}},
    {NULL},
};
