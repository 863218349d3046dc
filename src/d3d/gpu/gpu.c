#include "d3d/gpu/gpu.h"
#include "d3d/gpu/context11.h"
#include "d3d/gpu/lists12.h"
#include "d3d/gpu/passes.h"
#include "d3d/gpu/queue12.h"
#include "d3d/gpu/removal.h"
#include "d3d/gpu/stalls.h"
#include "progress/watchdog.h"

void gpu_before_exit(void) {
    for (Device *device = device_newest(); device; device = device->next) {
        Tracked *context = gpu_is_followed(device) ? tracked_hold_immediate(device) : NULL;
        context11_read_at_exit(context);
        tracked_drop(context);
    }
    watchdog_stop_all();
}

void gpu_add_device(Device *device, void *self) {
    gpu_device_add(device, self);
    removal_hook(self);
    stalls_hook_device(self);
    passes_hook_device(device, self);
}

static bool records_commands(const Tracked *tracked) {
    return tracked->type == TYPE_ID3D11DeviceContext ||
           tracked->type == TYPE_ID3D12GraphicsCommandList;
}

void gpu_attach(Tracked *tracked) {
    if (tracked->type == TYPE_ID3D11DeviceContext)
        context11_attach(tracked);
    else if (tracked->type == TYPE_ID3D12GraphicsCommandList)
        list12_attach(tracked);
    else if (tracked->type == TYPE_ID3D12CommandQueue)
        queue12_attach(tracked);
    if (records_commands(tracked))
        passes_attach(tracked);
}

void gpu_hook(const Tracked *tracked) {
    if (tracked->type == TYPE_ID3D11DeviceContext)
        context11_hook(tracked);
    else if (tracked->type == TYPE_ID3D12GraphicsCommandList)
        list12_hook(tracked);
    else if (tracked->type == TYPE_ID3D12CommandQueue)
        queue12_hook(tracked);
    if (records_commands(tracked))
        passes_hook(tracked);
    stalls_hook(tracked);
}
