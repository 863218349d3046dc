#include "d3d/device_creation.h"
#include "d3d/adapters.h"
#include "d3d/creation.h"
#include "d3d/getters.h"
#include "d3d/gpu/gpu.h"
#include "d3d/interfaces.h"
#include "d3d/messages/commands.h"
#include "d3d/messages/debug_layer.h"
#include "d3d/recording.h"
#include "d3d/references.h"
#include "track/attributes.h"

#include <stdlib.h>

static void hook_interface(Device *device, void *self, Family family) {
    if (!self)
        return;
    device_add_interface(device, self);
    interfaces_hook(self, family);
}

/* Direct3D 11 on 12 gives the program references to the Direct3D 12 objects below it. */
static uintptr_t on_get_below(const Call *call) {
    uintptr_t result = call_original(call);
    void *given = call_output(call, call->method->words - 1U, result);
    Device *device = given ? device_of(given) : NULL;
    if (device)
        interfaces_note_device_given(device, given);
    else if (given)
        interfaces_note_given(tracked_find_child(given), given);
    return result;
}

static void hook_11_on_12(void *self) {
    static const Method first[] = {
        LATER_ENTRY(ID3D11On12Device1, GetD3D12Device, 6, 3, on_get_below, 0), {0}};
    static const Method second[] = {
        LATER_ENTRY(ID3D11On12Device2, UnwrapUnderlyingResource, 7, 5, on_get_below, 0), {0}};
    thunks_patch(com_as(self, &later_ID3D11On12Device1), first);
    thunks_patch(com_as(self, &later_ID3D11On12Device2), first);
    thunks_patch(com_as(self, &later_ID3D11On12Device2), second);
}

static void hook_device(Device *device, void *self, const void *caller) {
    IDXGIDevice *dxgi = com_as(self, &IID_IDXGIDevice);
    ID3D11Device *eleven = com_as(self, &IID_ID3D11Device);
    hook_interface(device, eleven, FAMILY_DEVICE11);
    hook_interface(device, com_as(self, &IID_ID3D10Device), FAMILY_DEVICE10);
    hook_interface(device, com_as(self, &IID_ID3D12Device), FAMILY_DEVICE12);
    hook_interface(device, dxgi, FAMILY_DXGI_DEVICE);
    void *video = com_as(self, &IID_ID3D11VideoDevice);
    if (video) {
        device_add_interface(device, video);
        interfaces_hook_iunknown(video);
    }
    creation_hook(self);
    gpu_add_device(device, self);
    getters_hook(self, device->type);
    hook_11_on_12(self);
    commands_hook(self, device->type, device);

    ID3D11DeviceContext *context = NULL;
    if (eleven && device->type == TYPE_ID3D11Device)
        ID3D11Device_GetImmediateContext(eleven, &context);
    if (context) {
        references_note_released(creation_track(context, TYPE_ID3D11DeviceContext, device, caller,
                                                CAPTURE_OBJECT_IMPLICIT));
        ID3D11DeviceContext_Release(context);
    }
}

static Device *track_device(void *self, void *its_adapter, Type type, const void *caller) {
    Device *fresh = recording_start() ? calloc(1, sizeof *fresh) : NULL;
    if (!fresh) {
        capture_note_fault(CAPTURE_FAULT_OUT_OF_MEMORY);
        return NULL;
    }
    Text adapter = {0};
    fresh->type = type;
    fresh->heap = adapters_meet(self, its_adapter, &adapter);
    bool is_new;
    const Tracked *tracked =
        interfaces_track(self, type, fresh, (ObjectInfo){.caller = caller}, &is_new);
    if (is_new && adapter.length)
        attribute_add_text(tracked->object, CAPTURE_BLOCK_DETAIL, text_string(&adapter));
    text_free(&adapter);
    Device *device = tracked ? tracked->device : NULL;
    if (device)
        device_register(device, tracked->object);
    if (device != fresh)
        free(fresh);
    return device;
}

Device *device_add(void *given, void *adapter, Type type, const void *caller, bool has_our_layer) {
    void *self = types_identify(given, &type);
    Device *device = self ? track_device(self, adapter, type, caller) : NULL;
    if (device) {
        debug_layer_meet_device(device, self, has_our_layer);
        hook_device(device, self, caller);
        interfaces_note_device_given(device, given);
    } else if (given && recording_start()) {
        thunks_note_unhooked();
    }
    return device;
}
