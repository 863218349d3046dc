/* Records the removal of a device as an incident, with its reason and with what DRED (Device
 * Removed Extended Data) has. Any thread may call these. */
#ifndef GPUNAMES_D3D_GPU_REMOVAL_H
#define GPUNAMES_D3D_GPU_REMOVAL_H

#include "d3d/gpu/device_state.h"

/* With --breadcrumbs, turns DRED on. Call it before a Direct3D 12 device is created, with the
 * ID3D12DeviceFactory that will create it, or else NULL. */
void removal_prepare(void *factory);
/* Hooks a new device's GetDeviceRemovedReason. */
void removal_hook(void *device);

static inline bool result_tells_of_removal(uintptr_t result) {
    return (HRESULT)result == DXGI_ERROR_DEVICE_REMOVED ||
           (HRESULT)result == DXGI_ERROR_DEVICE_HUNG || (HRESULT)result == DXGI_ERROR_DEVICE_RESET;
}

/* Reports once for a device, which may be NULL. `command` is the call that told of it. */
void removal_report(const Device *device, const char *command);
/* For ProgressBackend. */
void removal_describe(const DeviceState *state, Text *blocks);

#endif
