/* Which GPU options hold for a device, and its state in src/progress while it has queues that are
 * followed. Any thread may call these. */
#ifndef GPUNAMES_D3D_GPU_DEVICE_STATE_H
#define GPUNAMES_D3D_GPU_DEVICE_STATE_H

#include "capture/format_direct3d.h"
#include "d3d/tracked.h"
#include "progress/submissions.h"

/* Like its Device, it is never freed. */
typedef struct GpuDevice {
    Device *device;
    void *self;       /* No reference is held. */
    uint32_t options; /* CaptureOption: those that were asked for and can be honoured */
    uint32_t is_removed;
    uint32_t removal_reason; /* It is 0 until a thread of the program has asked for it. */
    OsLock lock;             /* It guards the rest. */
    DeviceState *state;
    uint32_t queue_count;
    struct MarkPool *marks;    /* Direct3D 12's */
    struct QueryPool *queries; /* Direct3D 11's */
} GpuDevice;

/* The GPU options that the user has asked for, as CaptureOption. */
uint32_t gpu_options_wanted(void);

/* Gives a new device its GpuDevice, and warns of each option that it cannot honour. */
void gpu_device_add(Device *device, void *self);

/* Warns that the hang timeout cannot be honoured after all. */
void gpu_device_drop_hang_timeout(GpuDevice *gpu, const char *reason);

/* Whether any of the options holds. `device` may be NULL. */
static inline bool gpu_has_option(const Device *device, uint32_t options) {
    return device && device->gpu && device->gpu->options & options;
}

static inline bool gpu_is_followed(const Device *device) {
    return gpu_has_option(device, CAPTURE_OPTION_GPU_TIME | CAPTURE_OPTION_BREADCRUMBS |
                                      CAPTURE_OPTION_HANG_TIMEOUT);
}

/* A state with no queues and no watchdog. */
DeviceState gpu_device_make_state(GpuDevice *gpu, const ProgressBackend *backend);

/* Has the watchdog follow the queue, and sets its `device`. Returns false if it cannot. */
bool gpu_device_add_queue(GpuDevice *gpu, QueueState *queue, const ProgressBackend *backend);
/* Collects once more, and then no longer follows the queue. With `waits`, its work first gets up to
 * two seconds to finish. Returns whether the GPU is done with that work. */
bool gpu_device_remove_queue(GpuDevice *gpu, QueueState *queue, bool waits);

/* Collects on the calling thread, after any other that is at it. */
void gpu_collect(DeviceState *state);

/* Counts an object of ours that `result` says has been created. Each holds a reference
 * to the device, which the program must not see. Returns whether there is such an object. */
bool own_object_count(GpuDevice *gpu, HRESULT result);
/* Releases such an object, which may be NULL. */
void own_object_release(GpuDevice *gpu, void *object);

#endif
