#include "vulkan/gpu/backend.h"
#include "progress/incidents.h"
#include "progress/watchdog.h"
#include "vulkan/debug_utils/own_calls.h"
#include "vulkan/debug_utils/reports.h"
#include "vulkan/gpu/faults/checkpoints.h"
#include "vulkan/gpu/faults/faults.h"
#include "vulkan/gpu/results.h"
#include "vulkan/gpu/submissions.h"
#include "vulkan/gpu/waits.h"

#include <stdlib.h>

static FenceStatus fence_status(const Submission *last) {
    const Device *device = last->queue->device->api_device;
    TrackerThread *thread = own_calls_begin();
    VkResult status =
        device->next.vkGetFenceStatus(device->handle, ((const GpuSubmission *)last)->fence);
    own_calls_end(thread);
    return status == VK_SUCCESS             ? FENCE_SIGNALLED
           : status == VK_ERROR_DEVICE_LOST ? FENCE_DEVICE_LOST
                                            : FENCE_NOT_SIGNALLED;
}

static void describe_loss(const DeviceState *state, Text *blocks) {
    TrackerThread *thread = own_calls_begin();
    const Device *device = state->api_device;
    faults_describe(device, blocks);
    if (device->gpu)
        checkpoints_read(device->gpu);
    own_calls_end(thread);
}

static DeviceState make_state(Device *device) {
    static const ProgressBackend backend = {
        .fence_status = fence_status,
        .fence_command = "vkGetFenceStatus",
        .read_timestamps = results_read_timestamps,
        .calibrate = results_calibrate,
        .read_breadcrumbs = results_read_breadcrumbs,
        .find_unmet_waits = waits_find_unmet,
        .describe_loss = describe_loss,
        .release = gpu_submission_release,
    };
    const Settings *settings = &device->instance->settings;
    return (DeviceState){.backend = &backend,
                         .api_device = device,
                         .object = device->owner.object,
                         .records_times = settings->gpu_time,
                         .prints_incidents = !report_has_launcher(),
                         .hang_timeout_ns = settings->hang_timeout};
}

void gpu_start(Device *device, const GpuFeatures *features,
               PFN_vkSetDeviceLoaderData set_loader_data) {
    const Settings *settings = &device->instance->settings;
    own_calls_forget_device(device);
    /* A device with no queue has nothing to follow, and is not allowed to create buffers. */
    if ((!settings->gpu_time && !settings->breadcrumbs && !settings->hang_timeout) ||
        !device->owner.scope || !features->has_queues)
        return;
    TrackerThread *thread = own_calls_begin();
    GpuDevice *gpu = set_loader_data ? calloc(1, sizeof *gpu) : NULL;
    if (gpu) {
        gpu->base = make_state(device);
        gpu_device_init(gpu, device, features, set_loader_data);
    }
    if (gpu && watchdog_start(&gpu->base)) {
        atomic_set_pointer(&device->gpu, gpu);
    } else {
        if (gpu)
            gpu_device_destroy_objects(gpu);
        free(gpu);
        own_calls_forget_device(device);
        capture_note_fault(CAPTURE_FAULT_OUT_OF_MEMORY);
    }
    own_calls_end(thread);
}

void gpu_stop(Device *device, bool destroys) {
    GpuDevice *gpu = device->gpu;
    if (!gpu)
        return;
    if (!watchdog_stop(&gpu->base, destroys) || !destroys)
        return;
    TrackerThread *thread = own_calls_begin();
    for (QueueState *queue = gpu->base.queues; queue; queue = queue->next)
        gpu_queue_destroy_objects((GpuQueue *)queue);
    gpu_device_destroy_objects(gpu);
    own_calls_end(thread);
}

void gpu_free(Device *device) {
    GpuDevice *gpu = device->gpu;
    atomic_set_pointer(&device->gpu, NULL);
    /* While the process exits, the watchdog is not joined and may still use the state. */
    if (!gpu || gpu->base.watchdog)
        return;
    own_calls_forget_device(device);
    for (QueueState *queue = gpu->base.queues, *next; queue; queue = next) {
        next = queue->next;
        gpu_queue_free((GpuQueue *)queue);
    }
    free(gpu);
}

void gpu_collect_now(Device *device) {
    if (device->gpu)
        watchdog_collect_now(&device->gpu->base);
}

void device_lost(Device *device, const char *command) {
    if (device->gpu) {
        incident_device_lost(&device->gpu->base, command);
    } else if (device->owner.object && !atomic_swap32(&device->is_lost, true)) {
        /* The device is not followed, so its report has no queues and needs no lasting state. */
        DeviceState state = make_state(device);
        incident_device_lost(&state, command);
    }
}
