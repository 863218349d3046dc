#include "d3d/swapchains.h"
#include "d3d/creation.h"
#include "d3d/gpu/context11.h"
#include "d3d/gpu/passes.h"
#include "d3d/gpu/removal.h"
#include "d3d/labels/perf.h"
#include "d3d/recording.h"
#include "track/attributes.h"
#include "track/frames/blocking.h"

/* A present uses the immediate context, so its thread has the right to. */
static uintptr_t on_present(const Call *call) {
    const Tracked *swapchain = tracked_find(call_pointer(call, 0), FAMILY_DXGI);
    Device *device = swapchain ? swapchain->device : NULL;
    bool is_test = (UINT)call->words[2] & DXGI_PRESENT_TEST;
    Tracked *context = is_test ? NULL : tracked_hold_immediate(device);
    passes_end_region(context, false);
    context11_before_flush(context, FLUSH_ASKED);
    BlockingCall timed = {.kind = CAPTURE_CALL_PRESENT,
                          .caller = call->caller,
                          .key = swapchain ? object_key(swapchain->object) : (ObjectKey){0},
                          .began = os_ticks()};
    uintptr_t result = call_original(call);
    timed.ended = os_ticks();
    if (result_tells_of_removal(result))
        removal_report(device, "IDXGISwapChain::Present");
    if (!is_test && SUCCEEDED((HRESULT)result)) {
        blocking_call_record(&timed);
        tracker_end_frame((FrameEnd){.source = CAPTURE_FRAME_PRESENT,
                                     .place = swapchain ? object_id(swapchain->object) : 0});
    }
    if (context)
        perf_note_present(device);
    context11_after_flush(context);
    tracked_hook_again(context);
    tracked_drop(context);
    return result;
}

static uintptr_t on_get_buffer(const Call *call) {
    uintptr_t result = call_original(call);
    const Tracked *swapchain = tracked_find(call_pointer(call, 0), FAMILY_DXGI);
    void *given = swapchain ? call_output(call, 3, result) : NULL;
    /* Wine's textures have the interfaces of both Direct3D 10 and 11, so the device decides the
     * type. */
    Type type = given && swapchain->device && swapchain->device->type == TYPE_ID3D10Device
                    ? TYPE_ID3D10Texture2D
                    : TYPE_ANY;
    const Tracked *buffer = given ? creation_track(given, type, swapchain->device, call->caller,
                                                   CAPTURE_OBJECT_IMPLICIT)
                                  : NULL;
    if (!buffer)
        return result;
    uint64_t index = (UINT)call->words[1];
    CaptureRelative source = {.id = object_id(swapchain->object),
                              .handle = swapchain->object->object.handle};
    object_set_parent(buffer->object, source.id);
    attribute_add(buffer->object, CAPTURE_BLOCK_INDEX, &index, sizeof index);
    attribute_add(buffer->object, CAPTURE_BLOCK_SOURCE, &source, sizeof source);
    return result;
}

void swapchains_track(void *made, Device *device, const void *caller) {
    static const Method first[] = {
        {SLOT(IDXGISwapChain, Present), 3, on_present},
        {SLOT(IDXGISwapChain, GetBuffer), 4, on_get_buffer},
        {0},
    };
    static const Method second[] = {{SLOT(IDXGISwapChain1, Present1), 4, on_present}, {0}};
    const Tracked *swapchain =
        device ? creation_track(made, TYPE_IDXGISwapChain, device, caller, 0) : NULL;
    if (!swapchain)
        return;
    thunks_patch(swapchain->self, first);
    thunks_patch(com_as(made, &IID_IDXGISwapChain1), second);
}

/* The first argument is a device, or in Direct3D 12 a command queue. */
static uintptr_t on_create_swapchain(const Call *call) {
    uintptr_t result = call_original(call);
    void *made = call_output(call, call->method->words - 1U, result);
    Device *device = made ? device_of(call_pointer(call, 1)) : NULL;
    const Tracked *queue =
        made && !device
            ? tracked_find(com_as(call_pointer(call, 1), &IID_ID3D12CommandQueue), FAMILY_CHILD12)
            : NULL;
    device = queue ? queue->device : device;
    /* The swap chain is for a device whose creation was missed. */
    if (made && !device && recording_start())
        thunks_note_unhooked();
    swapchains_track(made, device, call->caller);
    return result;
}

void swapchains_hook_factory(void *factory) {
    static const Method first[] = {{SLOT(IDXGIFactory, CreateSwapChain), 4, on_create_swapchain},
                                   {0}};
    static const Method second[] = {
        {SLOT(IDXGIFactory2, CreateSwapChainForHwnd), 7, on_create_swapchain},
        {SLOT(IDXGIFactory2, CreateSwapChainForCoreWindow), 6, on_create_swapchain},
        {SLOT(IDXGIFactory2, CreateSwapChainForComposition), 5, on_create_swapchain},
        {0},
    };
    thunks_patch(com_as(factory, &IID_IDXGIFactory), first);
    thunks_patch(com_as(factory, &IID_IDXGIFactory2), second);
}
