#include "d3d/gpu/removal.h"
#include "base/text.h"
#include "progress/incidents.h"

#include <inttypes.h>

enum {
    MOST_LINES = 16,
    MOST_NODES = 1 << 16,
    DRED_HISTORY_LENGTH = 1 << 16,
    DRED_FORCED_ON = 2,
    REPORT_POLL_US = 10000,
    MOST_REPORT_POLLS = 200,
};

static const GUID dred_class = {
    0x4a75bbc4, 0x9ff4, 0x4ad8, {0x9f, 0x18, 0xab, 0xae, 0x84, 0xdc, 0x5f, 0xf2}};

typedef struct DredList {
    const char *list_name;
    const wchar_t *wide_list_name;
    const char *queue_name;
    const wchar_t *wide_queue_name;
    void *list, *queue;
    UINT32 count;
    const UINT32 *finished;
    const UINT32 *operations;
    const struct DredList *next;
} DredList;

typedef struct DredAllocation {
    const char *name;
    const wchar_t *wide_name;
    UINT32 type;
    const struct DredAllocation *next;
} DredAllocation;

typedef struct DredPageFault {
    UINT64 address;
    const DredAllocation *existing, *freed;
} DredPageFault;

typedef HRESULT WINAPI GetOutput(void *self, void *output);
typedef void WINAPI SetEnablement(void *self, int enablement);

static void *get_dred_settings(void *factory) {
    typedef HRESULT WINAPI Get(const GUID *iid, void **out);
    const GUID *iid = &later_ID3D12DeviceRemovedExtendedDataSettings;
    if (factory)
        return device_factory_get_settings(factory, &dred_class, iid);
    Get *get = (Get *)win32_function(L"d3d12.dll", "D3D12GetDebugInterface");
    void *settings = NULL;
    return get && get(iid, &settings) == S_OK ? settings : NULL;
}

void removal_prepare(void *factory) {
    void *settings =
        gpu_options_wanted() & CAPTURE_OPTION_BREADCRUMBS ? get_dred_settings(factory) : NULL;
    if (!settings)
        return;
    const size_t slots[] = {
        LATER_SLOT(ID3D12DeviceRemovedExtendedDataSettings, SetAutoBreadcrumbsEnablement, 3),
        LATER_SLOT(ID3D12DeviceRemovedExtendedDataSettings, SetPageFaultEnablement, 4)};
    for (size_t i = 0; i < sizeof slots / sizeof *slots; i++)
        ((SetEnablement *)com_method(settings, slots[i]))(settings, DRED_FORCED_ON);
    IUnknown_Release((IUnknown *)settings);
}

static void add_line(Text *blocks, uint32_t level, Text *line) {
    blocks_add(blocks, CAPTURE_BLOCK_REMOVAL, level, text_string(line), line->length);
    text_free(line);
}

static void append_name(Text *line, const char *name, const wchar_t *wide_name) {
    if (!name && !wide_name) {
        text_append_string(line, "unnamed");
        return;
    }
    text_append_string(line, "\"");
    if (wide_name)
        win32_append_narrow(line, wide_name, SIZE_MAX);
    else
        text_append_string(line, name);
    text_append_string(line, "\"");
}

static void append_operation(Text *line, UINT32 operation) {
    /* clang-format off */
    static const char *const names[] = {
        "SetMarker", "BeginEvent", "EndEvent", "DrawInstanced", "DrawIndexedInstanced",
        "ExecuteIndirect", "Dispatch", "CopyBufferRegion", "CopyTextureRegion", "CopyResource",
        "CopyTiles", "ResolveSubresource", "ClearRenderTargetView", "ClearUnorderedAccessView",
        "ClearDepthStencilView", "ResourceBarrier", "ExecuteBundle", "Present", "ResolveQueryData",
        "BeginSubmission", "EndSubmission", "DecodeFrame", "ProcessFrames", "AtomicCopyBufferUINT",
        "AtomicCopyBufferUINT64", "ResolveSubresourceRegion", "WriteBufferImmediate",
        "DecodeFrame1", "SetProtectedResourceSession", "DecodeFrame2", "ProcessFrames1",
        "BuildRaytracingAccelerationStructure", "EmitRaytracingAccelerationStructurePostbuildInfo",
        "CopyRaytracingAccelerationStructure", "DispatchRays", "InitializeMetaCommand",
        "ExecuteMetaCommand", "EstimateMotion", "ResolveMotionVectorHeap", "SetPipelineState1",
        "InitializeExtensionCommand", "ExecuteExtensionCommand", "DispatchMesh", "EncodeFrame",
        "ResolveEncoderOutputMetadata", "Barrier", "BeginCommandList"};
    /* clang-format on */
    if (operation < sizeof names / sizeof *names)
        text_append_string(line, names[operation]);
    else
        text_printf(line, "an operation of type %u", (unsigned)operation);
}

/* A list at its first operation may not have begun, so such lists come after those that have. */
static void describe_lists(const DredList *node, bool wants_begun, Text *blocks) {
    for (int seen = 0, lines = 0; node && seen < MOST_NODES; node = node->next, seen++) {
        UINT32 finished = node->finished ? *node->finished : UINT32_MAX;
        if (finished >= node->count || (finished > 0) != wants_begun)
            continue;
        Text line = {0};
        if (lines++ == MOST_LINES) {
            text_append_string(&line, "and more command lists");
            add_line(blocks, 1, &line);
            return;
        }
        text_append_string(&line, "DRED: command list ");
        append_name(&line, node->list_name, node->wide_list_name);
        text_append_string(&line, " on queue ");
        append_name(&line, node->queue_name, node->wide_queue_name);
        text_printf(&line, " finished %u of %u operations", (unsigned)finished,
                    (unsigned)node->count);
        if (node->operations && node->count - finished <= DRED_HISTORY_LENGTH) {
            text_append_string(&line, "; the next is ");
            append_operation(&line, node->operations[finished % DRED_HISTORY_LENGTH]);
        }
        add_line(blocks, 0, &line);
    }
}

static void describe_allocations(const DredAllocation *node, const char *state, Text *blocks) {
    for (int lines = 0; node && lines <= MOST_LINES; node = node->next, lines++) {
        Text line = {0};
        if (lines < MOST_LINES) {
            text_printf(&line, "in %s object: ", state);
            append_name(&line, node->name, node->wide_name);
        } else {
            text_append_string(&line, "and in more objects");
        }
        add_line(blocks, 1, &line);
    }
}

static void describe_dred(void *device, Text *blocks) {
    void *dred = NULL;
    if (IUnknown_QueryInterface((IUnknown *)device, &later_ID3D12DeviceRemovedExtendedData,
                                &dred) != S_OK)
        return;
    GetOutput *get_lists = (GetOutput *)com_method(
        dred, LATER_SLOT(ID3D12DeviceRemovedExtendedData, GetAutoBreadcrumbsOutput, 3));
    GetOutput *get_fault = (GetOutput *)com_method(
        dred, LATER_SLOT(ID3D12DeviceRemovedExtendedData, GetPageFaultAllocationOutput, 4));
    const DredList *lists = NULL;
    if (SUCCEEDED(get_lists(dred, &lists))) {
        describe_lists(lists, true, blocks);
        describe_lists(lists, false, blocks);
    }
    DredPageFault fault = {0};
    if (SUCCEEDED(get_fault(dred, &fault)) && fault.address) {
        Text line = {0};
        text_printf(&line, "DRED: page fault at 0x%" PRIx64, (uint64_t)fault.address);
        add_line(blocks, 0, &line);
        describe_allocations(fault.existing, "a live", blocks);
        describe_allocations(fault.freed, "a recently freed", blocks);
    }
    IUnknown_Release((IUnknown *)dred);
}

static const char *reason_words(HRESULT reason) {
    switch (reason) {
    case DXGI_ERROR_DEVICE_HUNG:
        return "DXGI_ERROR_DEVICE_HUNG, the GPU hung or faulted in this program's work";
    case DXGI_ERROR_DEVICE_REMOVED:
        return "DXGI_ERROR_DEVICE_REMOVED, the GPU or its driver went away, or RemoveDevice was "
               "called";
    case DXGI_ERROR_DEVICE_RESET:
        return "DXGI_ERROR_DEVICE_RESET, the GPU was reset";
    case DXGI_ERROR_DRIVER_INTERNAL_ERROR:
        return "DXGI_ERROR_DRIVER_INTERNAL_ERROR";
    case DXGI_ERROR_INVALID_CALL:
        return "DXGI_ERROR_INVALID_CALL, the program made an invalid call";
    case DXGI_ERROR_ACCESS_DENIED:
        return "DXGI_ERROR_ACCESS_DENIED, the program wrote to a resource without the right to";
    case E_OUTOFMEMORY:
        return "E_OUTOFMEMORY";
    default:
        return SUCCEEDED(reason) ? "none is given" : "unknown";
    }
}

static HRESULT ask_for_reason(const GpuDevice *gpu) {
    Type type = gpu->device->type;
    return type == TYPE_ID3D12Device
               ? ID3D12Device_GetDeviceRemovedReason((ID3D12Device *)gpu->self)
           : type == TYPE_ID3D11Device
               ? ID3D11Device_GetDeviceRemovedReason((ID3D11Device *)gpu->self)
               : ID3D10Device_GetDeviceRemovedReason((ID3D10Device *)gpu->self);
}

void removal_describe(const DeviceState *state, Text *blocks) {
    const GpuDevice *gpu = state->api_device;
    HRESULT reason = (HRESULT)atomic_get32(&gpu->removal_reason);
    reason = reason ? reason : ask_for_reason(gpu);
    Text line = {0};
    text_printf(&line, "reason: %s (0x%08x)", reason_words(reason), (unsigned)reason);
    add_line(blocks, 0, &line);
    if (gpu->device->type == TYPE_ID3D12Device)
        describe_dred(gpu->self, blocks);
}

/* A program may abort as soon as it hears of the loss, so it waits for the watchdog's report. But
 * that may be asking for the reason, which may need a context's lock that this thread holds. */
static void await_report(DeviceState *state) {
    for (int polls = 0; polls < MOST_REPORT_POLLS; polls++) {
        if (os_try_lock(&state->collect_lock)) {
            os_unlock(&state->collect_lock);
            return;
        }
        os_sleep_us(REPORT_POLL_US);
    }
}

void removal_report(const Device *device, const char *command) {
    static const ProgressBackend without_queues = {.describe_loss = removal_describe};
    GpuDevice *gpu = device ? device->gpu : NULL;
    if (!gpu)
        return;
    atomic_swap32(&gpu->removal_reason, (uint32_t)ask_for_reason(gpu));
    /* The lock keeps the state with this device, and holds up a second thread that may abort. */
    os_lock(&gpu->lock);
    DeviceState state = gpu_device_make_state(gpu, &without_queues);
    if (gpu->state && atomic_add32(&gpu->state->is_lost, 0))
        await_report(gpu->state);
    else
        incident_device_lost(gpu->state ? gpu->state : &state, command);
    atomic_set32(&gpu->is_removed, true);
    os_unlock(&gpu->lock);
}

static uintptr_t on_get_reason(const Call *call) {
    uintptr_t result = call_original(call);
    if (FAILED((HRESULT)result))
        removal_report(device_of(call_pointer(call, 0)), "GetDeviceRemovedReason");
    return result;
}

void removal_hook(void *device) {
    static const struct {
        const GUID *iid;
        Method methods[2];
    } all[] = {
        {&IID_ID3D10Device, {{SLOT(ID3D10Device, GetDeviceRemovedReason), 1, on_get_reason}}},
        {&IID_ID3D11Device, {{SLOT(ID3D11Device, GetDeviceRemovedReason), 1, on_get_reason}}},
        {&IID_ID3D12Device, {{SLOT(ID3D12Device, GetDeviceRemovedReason), 1, on_get_reason}}},
    };
    for (size_t i = 0; i < sizeof all / sizeof *all; i++)
        thunks_patch(com_as(device, all[i].iid), all[i].methods);
}
