#include "d3d/gpu/stalls.h"
#include "d3d/gpu/context11.h"
#include "d3d/gpu/passes.h"
#include "d3d/gpu/queues.h"
#include "d3d/gpu/removal.h"
#include "progress/thread_waits.h"
#include "progress/watchdog.h"
#include "track/frames/blocking.h"

enum {
    WATCHED_EVENTS = 32,
    /* Fewer polls in a row than this are a program that looks and goes on. */
    FEWEST_POLLS = 3,
};

/* With a longer gap between two polls, the program has done something else. */
static const uint64_t longest_poll_gap_ns = 2500000;

/* What a handle that the program may wait for stands for. */
typedef struct Awaited {
    CaptureCallKind kind;
    ObjectKey key;
    uint32_t object_count;
    /* With a hang timeout, these are set for a single Direct3D 12 fence. */
    const GpuDevice *gpu;
    uint64_t value;
} Awaited;

/* Every wait of the process looks here, so the handles are read with no lock. */
static struct {
    OsLock lock;
    uint32_t next;
    void *handles[WATCHED_EVENTS];
    Awaited awaited[WATCHED_EVENTS];
} events;

static size_t find_event(const void *handle) {
    size_t at = handle ? 0 : WATCHED_EVENTS;
    while (at < WATCHED_EVENTS && atomic_get_pointer(&events.handles[at]) != handle)
        at++;
    return at;
}

/* A swap chain's handle is given out once, so events do not take its place while others are left.
 */
static void watch_event(void *handle, Awaited awaited) {
    os_lock(&events.lock);
    size_t at = find_event(handle);
    for (size_t tries = 0; at == WATCHED_EVENTS; tries++) {
        size_t next = events.next++ % WATCHED_EVENTS;
        bool is_kept = events.awaited[next].kind == CAPTURE_CALL_ACQUIRE;
        if (!events.handles[next] || tries >= (is_kept ? 2U : 1U) * WATCHED_EVENTS)
            at = next;
    }
    events.awaited[at] = awaited;
    atomic_set_pointer(&events.handles[at], handle);
    os_unlock(&events.lock);
}

static void forget_event(const void *handle) {
    if (find_event(handle) == WATCHED_EVENTS)
        return;
    os_lock(&events.lock);
    size_t at = find_event(handle);
    if (at < WATCHED_EVENTS)
        atomic_set_pointer(&events.handles[at], NULL);
    os_unlock(&events.lock);
}

static bool look_up_event(const void *handle, Awaited *awaited) {
    if (find_event(handle) == WATCHED_EVENTS)
        return false;
    os_lock(&events.lock);
    size_t at = find_event(handle);
    if (at < WATCHED_EVENTS)
        *awaited = events.awaited[at];
    os_unlock(&events.lock);
    return at < WATCHED_EVENTS;
}

static bool is_pending(const DeviceState *state, const WaitTarget *target, uint64_t *current) {
    (void)state;
    FenceValue fence = {.fence = (void *)(uintptr_t)target->key.handle,
                        .sync = {.id = object_id(object_find(target->key))}};
    return fence_read(fence, current) && *current < target->value;
}

static uintptr_t time_call(const Call *call, Awaited awaited, bool is_system_wait) {
    DeviceState *state = awaited.gpu ? atomic_get_pointer(&awaited.gpu->state) : NULL;
    if (state) {
        thread_wait_begin(state, &(WaitRequest){.targets = {{awaited.key, awaited.value}},
                                                .count = 1,
                                                .caller = call->caller,
                                                .is_pending = is_pending});
        watchdog_wake(state);
    }
    BlockingCall timed = {.kind = awaited.kind,
                          .caller = call->caller,
                          .key = awaited.key,
                          .object_count = awaited.object_count,
                          .began = os_ticks()};
    uintptr_t result = call_original(call);
    DWORD error = GetLastError();
    timed.ended = os_ticks();
    timed.flags = is_system_wait && (DWORD)result == WAIT_TIMEOUT ? CAPTURE_CALL_TIMED_OUT : 0;
    if (state)
        thread_wait_end(state, !timed.flags);
    blocking_call_record(&timed);
    SetLastError(error);
    return result;
}

/* A wait for any of several handles, as for an event or a request to quit, counts only if all are
 * the GPU's: an idle worker is no cause of a slow frame. */
static uintptr_t wait_for(const Call *call, void *const *handles, DWORD count, bool wants_all,
                          DWORD timeout) {
    Awaited first = {0};
    DWORD known = 0;
    for (DWORD i = count <= MAXIMUM_WAIT_OBJECTS && handles ? count : 0; i-- > 0;)
        known += look_up_event(handles[i], &first);
    if (!known)
        return call_original(call);
    first.object_count = known > 1 ? known : first.object_count;
    first.gpu = count == 1 ? first.gpu : NULL;
    uintptr_t result = timeout && (wants_all || known == count) ? time_call(call, first, true)
                                                                : call_original(call);
    for (DWORD i = 0; i < count && (DWORD)result < count; i++) {
        Awaited awaited;
        if ((wants_all || i == (DWORD)result) && look_up_event(handles[i], &awaited) &&
            awaited.kind == CAPTURE_CALL_WAIT)
            forget_event(handles[i]);
    }
    return result;
}

static uintptr_t on_wait_for_one(const Call *call) {
    void *handle = call_pointer(call, 0);
    return atomic_get32(&events.next) ? wait_for(call, &handle, 1, true, (DWORD)call->words[1])
                                      : call_original(call);
}

static uintptr_t on_wait_for_several(const Call *call) {
    return atomic_get32(&events.next) ? wait_for(call, call_pointer(call, 1), (DWORD)call->words[0],
                                                 (BOOL)call->words[2], (DWORD)call->words[3])
                                      : call_original(call);
}

/* The handle's value may next stand for anything. */
static uintptr_t on_close_handle(const Call *call) {
    forget_event(call_pointer(call, 0));
    return call_original(call);
}

#define WAITS(module)                                                                              \
    {module, "WaitForSingleObject", {0, 2, on_wait_for_one}},                                      \
        {module, "WaitForSingleObjectEx", {0, 3, on_wait_for_one}},                                \
        {module, "WaitForMultipleObjects", {0, 4, on_wait_for_several}},                           \
        {module, "WaitForMultipleObjectsEx", {0, 5, on_wait_for_several}}, {                       \
        module, "CloseHandle", {                                                                   \
            0, 1, on_close_handle                                                                  \
        }                                                                                          \
    }

const Export wait_exports[] = {WAITS(L"kernel32.dll"), WAITS(L"kernelbase.dll"), {NULL}};

static Awaited awaited_object(CaptureCallKind kind, const Tracked *tracked) {
    return (Awaited){.kind = kind, .key = tracked ? object_key(tracked->object) : (ObjectKey){0}};
}

/* With no event the call itself waits. */
static uintptr_t set_event(const Call *call, Awaited awaited) {
    void *event = call_pointer(call, call->method->words - 1U);
    if (!event)
        return time_call(call, awaited, false);
    uintptr_t result = call_original(call);
    if (SUCCEEDED((HRESULT)result))
        watch_event(event, awaited);
    return result;
}

static uintptr_t on_set_event(const Call *call) {
    const Tracked *fence = tracked_find(call_pointer(call, 0), (Family)call->method->detail);
    Awaited awaited = awaited_object(CAPTURE_CALL_WAIT, fence);
    if (fence && fence->type == TYPE_ID3D12Fence &&
        gpu_has_option(fence->device, CAPTURE_OPTION_HANG_TIMEOUT)) {
        awaited.gpu = fence->device->gpu;
        memcpy(&awaited.value, &call->words[1], sizeof awaited.value);
    }
    return set_event(call, awaited);
}

static uintptr_t on_set_event_for_several(const Call *call) {
    void *const *fences = call_pointer(call, 1);
    UINT count = fences ? (UINT)call->words[3] : 0;
    Awaited awaited =
        awaited_object(CAPTURE_CALL_WAIT, count ? tracked_find_by_handle(fences[0]) : NULL);
    awaited.object_count = count;
    return set_event(call, awaited);
}

static uintptr_t on_get_latency_object(const Call *call) {
    uintptr_t handle = call_original(call);
    if (handle)
        watch_event(
            (void *)handle,
            awaited_object(CAPTURE_CALL_ACQUIRE, tracked_find(call_pointer(call, 0), FAMILY_DXGI)));
    return handle;
}

/* Returns NULL for a deferred context. */
static Tracked *immediate_of(const Call *call) {
    Tracked *context = tracked_find(call_pointer(call, 0), FAMILY_CHILD);
    return context && context->queue ? context : NULL;
}

/* A map that discards, or does not overwrite, never waits for the GPU. */
static uintptr_t on_map(const Call *call) {
    D3D11_MAP kind = (D3D11_MAP)call->words[3];
    bool may_wait = kind != D3D11_MAP_WRITE_DISCARD && kind != D3D11_MAP_WRITE_NO_OVERWRITE &&
                    !((UINT)call->words[4] & D3D11_MAP_FLAG_DO_NOT_WAIT);
    Tracked *context = may_wait ? immediate_of(call) : NULL;
    if (!context) {
        uintptr_t result = call_original(call);
        const Tracked *any = result_tells_of_removal(result)
                                 ? tracked_find(call_pointer(call, 0), FAMILY_CHILD)
                                 : NULL;
        if (any)
            removal_report(any->device, "ID3D11DeviceContext::Map");
        return result;
    }
    if (kind != D3D11_MAP_WRITE) {
        passes_end_region(context, false);
        context11_before_flush(context, FLUSH_FOR_READ);
    }
    uintptr_t result = time_call(
        call, awaited_object(CAPTURE_CALL_WAIT, tracked_find(call_pointer(call, 1), FAMILY_CHILD)),
        false);
    context11_after_flush(context);
    if (result_tells_of_removal(result))
        removal_report(context->device, "ID3D11DeviceContext::Map");
    return result;
}

/* The calls of GetData for one query that have come in a row. A program that has several threads
 * poll at once may lose some. */
static struct {
    OsLock lock;
    const void *query;
    uint32_t count, frame;
    uint64_t latest_ns;
    BlockingCall wait;
} polls;

/* GetData never blocks, so a program waits by calling it in a loop. */
static void note_poll(const Call *call, uint64_t began, bool is_done) {
    if (!os_try_lock(&polls.lock))
        return;
    const void *query = call_pointer(call, 1);
    uint64_t now_ns = os_monotonic_ns();
    uint32_t frame = atomic_get32(&capture_header->frames);
    bool goes_on = polls.count && polls.query == query && polls.frame == frame &&
                   now_ns - polls.latest_ns < longest_poll_gap_ns;
    if (goes_on) {
        polls.count++;
        polls.wait.ended = os_ticks();
    }
    BlockingCall over = polls.wait;
    bool is_over = (is_done || !goes_on) && polls.count >= FEWEST_POLLS && polls.frame == frame;
    if (is_done || !goes_on) {
        polls.count = !is_done;
        polls.query = query;
        polls.frame = frame;
    }
    if (!is_done && !goes_on)
        polls.wait = (BlockingCall){
            .kind = CAPTURE_CALL_WAIT,
            .began = began,
            .caller = call->caller,
            .key = awaited_object(CAPTURE_CALL_WAIT, tracked_find_by_handle(query)).key};
    polls.latest_ns = now_ns;
    os_unlock(&polls.lock);
    /* Only this call's return address is still on the stack. */
    over.caller = call->caller;
    if (is_over)
        blocking_call_record(&over);
}

static uintptr_t on_get_data(const Call *call) {
    Tracked *context = immediate_of(call);
    if (!context)
        return call_original(call);
    if (!((UINT)call->words[4] & D3D11_ASYNC_GETDATA_DONOTFLUSH))
        context11_before_flush(context, FLUSH_FOR_POLL);
    uint64_t began = os_ticks();
    uintptr_t result = call_original(call);
    note_poll(call, began, (HRESULT)result != S_FALSE);
    if ((HRESULT)result == S_OK)
        context11_after_flush(context);
    else if (result_tells_of_removal(result))
        removal_report(context->device, "ID3D11DeviceContext::GetData");
    return result;
}

static uintptr_t on_flush(const Call *call) {
    Tracked *context = immediate_of(call);
    passes_end_region(context, false);
    context11_before_flush(context, FLUSH_ASKED);
    uintptr_t result = call_original(call);
    context11_after_flush(context);
    tracked_hook_again(context);
    return result;
}

void stalls_hook(const Tracked *tracked) {
    static const Method fence_12[] = {
        {SLOT(ID3D12Fence, SetEventOnCompletion), 2 + WORDS_64, on_set_event, FAMILY_CHILD12}, {0}};
    static const Method fence_11[] = {
        {SLOT(ID3D11Fence, SetEventOnCompletion), 2 + WORDS_64, on_set_event, FAMILY_CHILD}, {0}};
    static const Method swapchain[] = {
        {SLOT(IDXGISwapChain2, GetFrameLatencyWaitableObject), 1, on_get_latency_object}, {0}};
    static const Method context[] = {
        {SLOT(ID3D11DeviceContext, Map), 6, on_map},
        {SLOT(ID3D11DeviceContext, GetData), 5, on_get_data},
        {SLOT(ID3D11DeviceContext, Flush), 1, on_flush},
        {0},
    };
    if (tracked->type == TYPE_ID3D12Fence)
        thunks_patch(tracked->self, fence_12);
    else if (tracked->type == TYPE_ID3D11Fence)
        thunks_patch(tracked->self, fence_11);
    else if (tracked->type == TYPE_IDXGISwapChain)
        thunks_patch(com_as(tracked->self, &IID_IDXGISwapChain2), swapchain);
    else if (tracked->type == TYPE_ID3D11DeviceContext && tracked->queue)
        thunks_patch(tracked->self, context);
}

void stalls_hook_device(void *device) {
    static const Method first[] = {
        {SLOT(ID3D12Device1, SetEventOnMultipleFenceCompletion), 6, on_set_event_for_several}, {0}};
    thunks_patch(com_as(device, &IID_ID3D12Device1), first);
}
