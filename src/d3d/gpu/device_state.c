#include "d3d/gpu/device_state.h"
#include "base/say.h"
#include "os/process.h"
#include "progress/collect.h"
#include "progress/watchdog.h"
#include "track/messages.h"

enum {
    DRAIN_POLL_US = 500
};

static const uint64_t drain_ns = 2000000000;

/* A device may end in DllMain, where no thread can be joined. So a state and its watchdog are never
 * freed, and serve one device after another. */
typedef struct Watcher {
    DeviceState state;
    struct Watcher *next;
    uint32_t is_taken;
} Watcher;

static struct {
    OsLock lock;
    Watcher *first; /* They are only added at the front, so a reader needs no lock. */
} watchers;

static struct {
    OsLock lock;
    bool is_loaded, has_launcher;
    uint32_t options;
    uint64_t hang_timeout_ns;
} wanted;

uint32_t gpu_options_wanted(void) {
    os_lock(&wanted.lock);
    if (!wanted.is_loaded) {
        Settings settings;
        Text launcher = {0};
        settings_load(&settings, NULL, 0, tracker_warn_of_setting);
        wanted.options = (settings.auto_name ? CAPTURE_OPTION_AUTO_NAME : 0) |
                         (settings.gpu_time ? CAPTURE_OPTION_GPU_TIME : 0) |
                         (settings.breadcrumbs ? CAPTURE_OPTION_BREADCRUMBS : 0) |
                         (settings.passes ? CAPTURE_OPTION_PASSES : 0) |
                         (settings.hang_timeout ? CAPTURE_OPTION_HANG_TIMEOUT : 0);
        wanted.hang_timeout_ns = settings.hang_timeout;
        wanted.has_launcher = os_environment(LAUNCHER_VARIABLE, &launcher);
        wanted.is_loaded = true;
        text_free(&launcher);
    }
    os_unlock(&wanted.lock);
    return wanted.options;
}

/* The watchdog may read a Direct3D 11 fence, and nothing else of that API. */
static bool has_fences_11(ID3D11Device *device) {
    return com_as(device, &IID_ID3D11Device5) &&
           !(ID3D11Device_GetCreationFlags(device) & D3D11_CREATE_DEVICE_SINGLETHREADED);
}

/* Returns NULL if the device can honour the option. */
static const char *why_not(const GpuDevice *gpu, enum CaptureOption option) {
    Type type = gpu->device->type;
    if (option == CAPTURE_OPTION_AUTO_NAME)
        return "names are handed down only in Vulkan";
    if (type == TYPE_ID3D10Device)
        return "it needs Direct3D 11 or 12";
    if (type == TYPE_ID3D11Device && option == CAPTURE_OPTION_BREADCRUMBS)
        return "it needs Direct3D 12";
    if (type == TYPE_ID3D11Device && option == CAPTURE_OPTION_HANG_TIMEOUT)
        return has_fences_11(gpu->self) ? NULL
                                        : "it needs the fences of Direct3D 11.4, on a device that "
                                          "is not single-threaded";
    if (type == TYPE_ID3D12Device && option != CAPTURE_OPTION_HANG_TIMEOUT &&
        gpu_options_wanted() & option && ID3D12Device_GetNodeCount((ID3D12Device *)gpu->self) > 1)
        return "the device is made of several GPUs";
    return NULL;
}

static void warn(const GpuDevice *gpu, enum CaptureOption option, const char *flag,
                 const char *reason) {
    static uint32_t said;
    if (atomic_or32(&said, option) & option)
        return;
    Text text = {0};
    text_printf(&text, "%s is ignored for an %s: %s", flag, types[gpu->device->type].name, reason);
    message_record_own(CAPTURE_SEVERITY_WARNING, "GPUNAMES-option", gpu->device->object,
                       text_string(&text));
    say("warning: %s", text_string(&text));
    text_free(&text);
}

static void choose_options(GpuDevice *gpu) {
    static const struct {
        enum CaptureOption option;
        const char *flag;
    } all[] = {{CAPTURE_OPTION_AUTO_NAME, "--auto-name"},
               {CAPTURE_OPTION_GPU_TIME, "--gpu-time"},
               {CAPTURE_OPTION_BREADCRUMBS, "--breadcrumbs"},
               {CAPTURE_OPTION_HANG_TIMEOUT, "--hang-timeout"},
               {CAPTURE_OPTION_PASSES, "--passes"}};
    uint32_t possible = 0;
    for (size_t i = 0; i < sizeof all / sizeof *all; i++) {
        const char *reason = why_not(gpu, all[i].option);
        possible |= reason ? 0 : all[i].option;
        if (all[i].option == CAPTURE_OPTION_PASSES && !reason &&
            !(gpu->options & (CAPTURE_OPTION_GPU_TIME | CAPTURE_OPTION_BREADCRUMBS)))
            reason = "neither --gpu-time nor --breadcrumbs holds for it";
        if (gpu_options_wanted() & all[i].option && reason)
            warn(gpu, all[i].option, all[i].flag, reason);
        else
            gpu->options |= gpu_options_wanted() & all[i].option;
    }
    atomic_or32(&capture_header->options, gpu->options);
    uint32_t kept = ~CAPTURE_OPTIONS_LACKING(possible);
    InterlockedAnd((LONG *)&capture_header->options, (LONG)kept);
}

void gpu_device_add(Device *device, void *self) {
    if (atomic_get_pointer(&device->gpu))
        return;
    GpuDevice *gpu = malloc(sizeof *gpu);
    if (!gpu) {
        capture_note_fault(CAPTURE_FAULT_OUT_OF_MEMORY);
        return;
    }
    *gpu = (GpuDevice){.device = device, .self = self};
    choose_options(gpu);
    /* Direct3D 12 may give one device to two threads at once. */
    if (InterlockedCompareExchangePointer((void **)&device->gpu, gpu, NULL))
        free(gpu);
}

void gpu_device_drop_hang_timeout(GpuDevice *gpu, const char *reason) {
    gpu->options &= ~(uint32_t)CAPTURE_OPTION_HANG_TIMEOUT;
    os_lock(&gpu->state->collect_lock);
    gpu->state->hang_timeout_ns = 0;
    os_unlock(&gpu->state->collect_lock);
    warn(gpu, CAPTURE_OPTION_HANG_TIMEOUT, "--hang-timeout", reason);
}

DeviceState gpu_device_make_state(GpuDevice *gpu, const ProgressBackend *backend) {
    return (DeviceState){
        .backend = backend,
        .api_device = gpu,
        .object = gpu->device->object,
        .records_times = gpu->options & CAPTURE_OPTION_GPU_TIME,
        .prints_incidents = !wanted.has_launcher,
        .hang_timeout_ns = gpu->options & CAPTURE_OPTION_HANG_TIMEOUT ? wanted.hang_timeout_ns : 0,
        .is_lost = atomic_get32(&gpu->is_removed)};
}

static DeviceState *take_watcher(DeviceState fresh) {
    for (Watcher *idle = atomic_get_pointer(&watchers.first); idle; idle = idle->next) {
        if (atomic_swap32(&idle->is_taken, true))
            continue;
        DeviceState *state = &idle->state;
        os_lock(&state->collect_lock);
        state->backend = fresh.backend;
        state->api_device = fresh.api_device;
        state->object = fresh.object;
        state->records_times = fresh.records_times;
        state->hang_timeout_ns = fresh.hang_timeout_ns;
        atomic_set32(&state->is_lost, fresh.is_lost);
        os_unlock(&state->collect_lock);
        return state;
    }
    Watcher *watcher = malloc(sizeof *watcher);
    if (watcher)
        *watcher = (Watcher){.state = fresh, .is_taken = true};
    if (!watcher || !watchdog_start(&watcher->state)) {
        free(watcher);
        return NULL;
    }
    os_lock(&watchers.lock);
    watcher->next = watchers.first;
    atomic_set_pointer(&watchers.first, watcher);
    os_unlock(&watchers.lock);
    return &watcher->state;
}

bool gpu_device_add_queue(GpuDevice *gpu, QueueState *queue, const ProgressBackend *backend) {
    os_lock(&gpu->lock);
    if (!gpu->state)
        atomic_set_pointer(&gpu->state, take_watcher(gpu_device_make_state(gpu, backend)));
    queue->device = gpu->state;
    gpu->queue_count += queue->device != NULL;
    os_unlock(&gpu->lock);
    if (queue->device)
        queue_state_publish(queue, &(QueueState *){NULL});
    else
        capture_note_fault(CAPTURE_FAULT_OUT_OF_MEMORY);
    return queue->device != NULL;
}

void gpu_collect(DeviceState *state) {
    os_lock(&state->collect_lock);
    collect_locked(state);
    os_unlock(&state->collect_lock);
}

/* Returns with the collect lock held. */
static bool drain(QueueState *queue, bool waits) {
    DeviceState *state = queue->device;
    for (uint64_t deadline = os_monotonic_ns() + drain_ns;; os_sleep_us(DRAIN_POLL_US)) {
        os_lock(&state->collect_lock);
        collect_locked(state);
        bool is_done = !submission_next(queue, NULL) || atomic_get32(&state->is_lost);
        if (is_done || !waits || os_other_threads_are_gone() || os_monotonic_ns() > deadline)
            return is_done;
        os_unlock(&state->collect_lock);
    }
}

bool gpu_device_remove_queue(GpuDevice *gpu, QueueState *queue, bool waits) {
    DeviceState *state = queue->device;
    bool is_done = drain(queue, waits);
    os_lock(&state->list_lock);
    QueueState **link = &state->queues;
    while (*link != queue)
        link = &(*link)->next;
    atomic_set_pointer(link, queue->next);
    os_unlock(&state->list_lock);
    atomic_or32(&gpu->is_removed, atomic_get32(&state->is_lost));
    os_unlock(&state->collect_lock);

    os_lock(&gpu->lock);
    if (--gpu->queue_count == 0) {
        atomic_set_pointer(&gpu->state, NULL);
        atomic_set32(&((Watcher *)state)->is_taken, false);
    }
    os_unlock(&gpu->lock);
    return is_done;
}

bool own_object_count(GpuDevice *gpu, HRESULT result) {
    if (SUCCEEDED(result))
        atomic_add32(&gpu->device->own_references, 1);
    return SUCCEEDED(result);
}

void own_object_release(GpuDevice *gpu, void *object) {
    if (!object)
        return;
    atomic_add32(&gpu->device->own_references, UINT32_MAX);
    IUnknown_Release((IUnknown *)object);
}
