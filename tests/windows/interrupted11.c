/* What may happen while gpunames is inside a call of its own to Direct3D 11. The scenario patches
 * Direct3D's tables, so that each of those things comes at exactly that moment. */
#include "d3d.h"

#include <gpunames.h>
#include <stdbool.h>

#define DEVICE ((ID3D11Device *)device)

typedef void (*Function)(void);
typedef void Action(void);

enum {
    /* It is less than the time for which gpunames lets a thread wait for a label. */
    SHORTEST_PATIENCE_MS = 1500,
    MOST_LABELS = 1000
};

static ID3D11DeviceContext *context;
static ID3D11CommandList *list;
static ID3D10Multithread *protection;

/* ---- The patches. Each action runs once. ---- */

static Function real_create_query, real_end, real_enter;
static Action *after_create_query, *after_end, *before_enter;
static bool refuses_timestamps;

static void run_once(Action **armed) {
    Action *action = *armed;
    *armed = NULL;
    if (action)
        action();
    /* Otherwise the action's last call could return straight to gpunames, and seem to be its own.
     */
    MemoryBarrier();
}

static HRESULT WINAPI create_query(void *self, const D3D11_QUERY_DESC *description, void *out) {
    if (refuses_timestamps && description->Query != D3D11_QUERY_EVENT)
        return E_INVALIDARG;
    HRESULT result = ((HRESULT(WINAPI *)(void *, const void *, void *))real_create_query)(
        self, description, out);
    run_once(&after_create_query);
    return result;
}

static void WINAPI end(void *self, void *asked) {
    ((void(WINAPI *)(void *, void *))real_end)(self, asked);
    run_once(&after_end);
}

static void WINAPI enter(void *self) {
    run_once(&before_enter);
    ((void(WINAPI *)(void *))real_enter)(self);
}

static Function patch(const void *slot, Function function) {
    Function real = *(const Function *)slot;
    DWORD before;
    EXPECT(VirtualProtect((void *)slot, sizeof function, PAGE_READWRITE, &before));
    memcpy((void *)slot, &function, sizeof function);
    return real;
}

/* ---- Helpers ---- */

static void label(const wchar_t *text) {
    ((int(WINAPI *)(DWORD, const wchar_t *))load_function("d3d9.dll", "D3DPERF_BeginEvent"))(0,
                                                                                             text);
    ((int(WINAPI *)(void))load_function("d3d9.dll", "D3DPERF_EndEvent"))();
}

static void join(HANDLE thread) {
    WaitForSingleObject(thread, INFINITE);
    CloseHandle(thread);
}

/* This thread is then known to use the context, though it has not flushed. */
static void start(void) {
    device = device ? device : api->open();
    context = immediate_context();
    ID3D11Resource *buffer;
    D3D11_BUFFER_DESC writable = {16, D3D11_USAGE_STAGING, 0, D3D11_CPU_ACCESS_WRITE};
    CHECK(ID3D11Device_CreateBuffer(DEVICE, &writable, NULL, (void *)&buffer));
    D3D11_MAPPED_SUBRESOURCE mapped;
    CHECK(ID3D11DeviceContext_Map(context, buffer, 0, D3D11_MAP_WRITE, 0, &mapped));
    ID3D11DeviceContext_Unmap(context, buffer, 0);
    release(buffer);
}

static void stop(void) {
    ID3D11DeviceContext_Flush(context);
    wait_for_context(context);
    release(context);
    release(device);
    device = NULL;
}

static void execute(void) {
    ID3D11DeviceContext_ExecuteCommandList(context, list, FALSE);
}

/* ---- The device's last Release ---- */

static void release_device(void) {
    release(device);
    device = NULL;
}

static DWORD WINAPI release_device_here(void *unused) {
    release_device();
    return 0;
}

static void release_device_elsewhere(void) {
    join(CreateThread(NULL, 0, release_device_here, NULL, 0, NULL));
}

static void label_during_release(Action **moment, Action *releases) {
    start();
    release(context);
    *moment = releases;
    for (int i = 0; i < MOST_LABELS && device; i++)
        label(L"Last");
    EXPECT(!device);
}

/* ---- Another thread's first Enter ---- */

static HANDLE enterer;
static LONG has_label_entered;

/* A label must not come to wait for this thread, which might in turn be waiting for the label's. */
static DWORD WINAPI enter_first_time(void *unused) {
    ULONGLONG began = GetTickCount64();
    ID3D10Multithread_Enter(protection);
    EXPECT(InterlockedOr(&has_label_entered, 0) || GetTickCount64() - began > SHORTEST_PATIENCE_MS);
    ID3D10Multithread_Leave(protection);
    return 0;
}

static void start_enterer(void) {
    enterer = CreateThread(NULL, 0, enter_first_time, NULL, 0, NULL);
    WaitForSingleObject(enterer, 200);
    InterlockedOr(&has_label_entered, 1);
}

static void label_during_first_enter(void) {
    ID3D10Multithread_SetMultithreadProtected(protection, TRUE);
    label(L"Alone");
    before_enter = start_enterer;
    label(L"Contended");
    join(enterer);
    label(L"Shared");
}

/* ---- Command lists ---- */

static void record_list(const char *text) {
    ID3D11DeviceContext *deferred;
    CHECK(ID3D11Device_CreateDeferredContext(DEVICE, 0, &deferred));
    GPUNAMES_BEGIN(deferred, text);
    GPUNAMES_END(deferred);
    CHECK(ID3D11DeviceContext_FinishCommandList(deferred, FALSE, &list));
    release(deferred);
}

static void run_list_again_unfollowed(void) {
    record_list("Twice");
    execute();
    after_end = execute;
    GPUNAMES_INSERT(context, "Between");
    release(list);
}

/* ---- An overlay's hooks above ours ---- */

static Function real_add_ref, real_release;
static volatile LONG overlay_calls;

/* Counting afterwards keeps the call from becoming a jump, which would hide its caller. */
static ULONG WINAPI overlay_add_ref(void *self) {
    ULONG count = ((ULONG(WINAPI *)(void *))real_add_ref)(self);
    overlay_calls++;
    return count;
}

static ULONG WINAPI overlay_release(void *self) {
    ULONG count = ((ULONG(WINAPI *)(void *))real_release)(self);
    overlay_calls++;
    return count;
}

static void label_below_overlay(void) {
    start();
    real_release = patch(&DEVICE->lpVtbl->Release, (Function)overlay_release);
    label(L"Overlaid");
    real_add_ref = patch(&DEVICE->lpVtbl->AddRef, (Function)overlay_add_ref);
    for (int i = 0; i < 20; i++)
        label(L"Overlaid");
    EXPECT(overlay_calls);
    patch(&DEVICE->lpVtbl->AddRef, real_add_ref);
    patch(&DEVICE->lpVtbl->Release, real_release);
    stop();
}

/* Each part but the first has a device of its own. */
SCENARIO(interrupted) {
    start();
    protection = query(device, &IID_ID3D10Multithread);
    real_create_query = patch(&DEVICE->lpVtbl->CreateQuery, (Function)create_query);
    real_end = patch(&context->lpVtbl->End, (Function)end);
    real_enter = patch(&protection->lpVtbl->Enter, (Function)enter);
    label_during_first_enter();
    release(protection);
    run_list_again_unfollowed();
    stop();

    label_during_release(&after_create_query, release_device_elsewhere);
    label_during_release(&after_end, release_device);
    label_below_overlay();

    refuses_timestamps = true;
    start();
    record_list("Refused");
    execute();
    release(list);
    label(L"Refused too");
    stop();
}
