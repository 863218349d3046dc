#include "d3d/labels/perf.h"
#include "d3d/labels.h"

static struct {
    Device *presenter;
    uint32_t forbids_profiling;
    OsLock lock;
    Device *target; /* It stays the same while a region is open. */
    uint32_t depth;
} perf;

void perf_note_present(Device *device) {
    atomic_set_pointer(&perf.presenter, device);
}

static bool takes_labels(const Device *device) {
    return device && device->type != TYPE_ID3D12Device && atomic_get_pointer(&device->object);
}

static Device *choose_target(CaptureBlockKind kind) {
    os_lock(&perf.lock);
    if (!perf.depth) {
        perf.target = atomic_get_pointer(&perf.presenter);
        for (Device *next = device_newest(); !takes_labels(perf.target) && next; next = next->next)
            perf.target = next;
    }
    bool is_unmatched = kind == CAPTURE_BLOCK_LABEL_END && !perf.depth;
    Device *target = takes_labels(perf.target) && !is_unmatched ? perf.target : NULL;
    if (kind == CAPTURE_BLOCK_LABEL_BEGIN && target)
        perf.depth++;
    else if (kind == CAPTURE_BLOCK_LABEL_END && perf.depth)
        perf.depth--;
    if (!target)
        perf.depth = 0;
    os_unlock(&perf.lock);
    return target;
}

static uintptr_t on_perf_event(const Call *call) {
    CaptureBlockKind kind = (CaptureBlockKind)call->method->detail;
    Tracked *context = tracked_hold_immediate(choose_target(kind));
    if (!context)
        return call_original(call);
    Event event = {.kind = kind, .names_no_context = true};
    if (kind != CAPTURE_BLOCK_LABEL_END && call_pointer(call, 1)) {
        /* Programs pass 0 or -1 for no colour. */
        event.color = (uint32_t)call->words[0] == UINT32_MAX ? 0 : (uint32_t)call->words[0];
        win32_append_narrow(&event.text, call_pointer(call, 1), SIZE_MAX);
    }
    labels_add(context, &event);
    tracked_drop(context);
    return call_original(call);
}

/* Engines label their work only if this says that a tool listens. */
static uintptr_t on_perf_status(const Call *call) {
    return atomic_get32(&perf.forbids_profiling) ? call_original(call) : 1;
}

/* With bit 0, a program says that it does not permit profiling. */
static uintptr_t on_perf_options(const Call *call) {
    atomic_set32(&perf.forbids_profiling, call->words[0] & 1);
    return call_original(call);
}

const Export perf_exports[] = {
    {L"d3d9.dll", "D3DPERF_BeginEvent", {0, 2, on_perf_event, CAPTURE_BLOCK_LABEL_BEGIN}},
    {L"d3d9.dll", "D3DPERF_EndEvent", {0, 0, on_perf_event, CAPTURE_BLOCK_LABEL_END}},
    {L"d3d9.dll", "D3DPERF_SetMarker", {0, 2, on_perf_event, CAPTURE_BLOCK_LABEL_INSERT}},
    {L"d3d9.dll", "D3DPERF_SetRegion", {0, 2, on_perf_event, CAPTURE_BLOCK_LABEL_INSERT}},
    {L"d3d9.dll", "D3DPERF_GetStatus", {0, 0, on_perf_status}},
    {L"d3d9.dll", "D3DPERF_SetOptions", {0, 1, on_perf_options}},
    {NULL},
};
