/* Work on the GPU, for the GPU options and for frames. The first scenarios run on 11 and on 12. */
#include "d3d.h"

#include <d3d11_4.h>
#include <gpunames.h>

#define DEVICE_11 ((ID3D11Device *)device)
#define DEVICE_12 ((ID3D12Device *)device)

enum {
    ROUNDS = 5,
    BYTES = 1 << 20
};

/* Labels go on `commands`: a deferred context, or a command list. */
static IUnknown *commands;
static void *source, *destination;
static ID3D11DeviceContext *immediate;
static ID3D11CommandList *finished_list;
static ID3D12CommandQueue *queue;
static ID3D12CommandAllocator *allocator;

static ID3D12GraphicsCommandList *list_12(void) {
    return (ID3D12GraphicsCommandList *)commands;
}

static void start(void) {
    source = api->make_buffer(BYTES);
    if (api == &api12) {
        destination = api->make_buffer(BYTES);
        queue = named(api->presenter(), "Graphics");
        commands = named(make_list_12(&allocator), "Main");
        return;
    }
    D3D11_BUFFER_DESC readable = {BYTES, D3D11_USAGE_STAGING, 0, D3D11_CPU_ACCESS_READ};
    CHECK(ID3D11Device_CreateBuffer(DEVICE_11, &readable, NULL, (void *)&destination));
    named(destination, "Readback");
    immediate = named(immediate_context(), "Graphics");
    CHECK(ID3D11Device_CreateDeferredContext(DEVICE_11, 0, (void *)&commands));
}

static void copy(void) {
    if (api == &api12)
        ID3D12GraphicsCommandList_CopyResource(list_12(), destination, source);
    else
        ID3D11DeviceContext_CopyResource((ID3D11DeviceContext *)commands, destination, source);
}

static void close_commands(void) {
    if (api == &api12)
        CHECK(ID3D12GraphicsCommandList_Close(list_12()));
    else
        CHECK(ID3D11DeviceContext_FinishCommandList((ID3D11DeviceContext *)commands, FALSE,
                                                    &finished_list));
}

static void execute(void) {
    if (api == &api12)
        ID3D12CommandQueue_ExecuteCommandLists(queue, 1, (ID3D12CommandList **)&commands);
    else
        ID3D11DeviceContext_ExecuteCommandList(immediate, finished_list, FALSE);
}

void wait_for_context(ID3D11DeviceContext *context) {
    ID3D11Asynchronous *event;
    CHECK(ID3D11Device_CreateQuery(DEVICE_11, &(D3D11_QUERY_DESC){D3D11_QUERY_EVENT},
                                   (void *)&event));
    /* Wine polls queries in turn, and may find the event done just after it has passed an earlier
     * query. By the second time it has come round again. */
    for (int i = 0; i < 2; i++) {
        ID3D11DeviceContext_End(context, event);
        while (ID3D11DeviceContext_GetData(context, event, NULL, 0, 0) == S_FALSE)
            Sleep(0);
    }
    release(event);
}

/* In Direct3D 11 a query's result may come after that of a later copy, so both are waited for. */
static void wait_for_work(void) {
    if (api == &api12) {
        wait_for_queue(queue);
        return;
    }
    D3D11_MAPPED_SUBRESOURCE mapped;
    CHECK(ID3D11DeviceContext_Map(immediate, destination, 0, D3D11_MAP_READ, 0, &mapped));
    ID3D11DeviceContext_Unmap(immediate, destination, 0);
    wait_for_context(immediate);
}

static void print_references(void) {
    IUnknown_AddRef((IUnknown *)device);
    printf("device %lu\n", release(device));
}

static void stop(void) {
    void *all[] = {finished_list, commands, allocator, source, destination, immediate, queue};
    for (size_t i = 0; i < sizeof all / sizeof *all; i++)
        if (all[i])
            printf("left %lu\n", release(all[i]));
}

static void record_regions(void) {
    GPUNAMES_BEGIN(commands, "Shadows");
    copy();
    GPUNAMES_BEGIN(commands, "Sun");
    copy();
    copy();
    GPUNAMES_END(commands);
    GPUNAMES_END(commands);
    close_commands();
}

/* One list runs again and again. The argument says how the program ends. */
SCENARIO(timed_regions) {
    start();
    record_regions();
    IUnknown *outer = queue ? (IUnknown *)queue : (IUnknown *)immediate;
    for (int round = 0; round < ROUNDS; round++) {
        GPUNAMES_BEGIN(outer, "Frame %d", round);
        execute();
        GPUNAMES_END(outer);
        wait_for_work();
    }
    print_references();
    if (strcmp(arguments[0], "exits") == 0)
        exit(0);
    if (strcmp(arguments[0], "device_first") == 0) {
        printf("device %lu\n", release(device));
        device = NULL;
    }
    stop();
}

/* The first window is presented twice as often as the second, and each frame makes a buffer. */
SCENARIO(two_windows) {
    start();
    record_regions();
    IUnknown *presenter = queue ? (IUnknown *)queue : device;
    IDXGISwapChain1 *windows[] = {make_swapchain(presenter), make_swapchain(presenter)};
    for (int frame = 0; frame < 8; frame++) {
        release(named(api->make_buffer(BYTES), "Scratch"));
        execute();
        CHECK(IDXGISwapChain1_Present(windows[0], 0, DXGI_PRESENT_TEST));
        CHECK(IDXGISwapChain1_Present(windows[0], 0, 0));
        if (frame % 2)
            CHECK(IDXGISwapChain1_Present(windows[1], 0, 0));
        wait_for_work();
    }
    release(windows[0]);
    release(windows[1]);
    stop();
}

/* The queue waits for a fence until a line comes on standard input. Wine 8 has no fences in 11. */
SCENARIO(stalled_queue) {
    start();
    record_regions();
    void *fence;
    ID3D11DeviceContext4 *fourth = queue ? NULL : query(immediate, &IID_ID3D11DeviceContext4);
    if (fourth) {
        ID3D11Device5 *fifth = query(device, &IID_ID3D11Device5);
        CHECK(ID3D11Device5_CreateFence(fifth, 3, 0, &IID_ID3D11Fence, &fence));
        CHECK(ID3D11DeviceContext4_Wait(fourth, named(fence, "Streaming"), 7));
    } else {
        CHECK(ID3D12Device_CreateFence(DEVICE_12, 3, 0, &IID_ID3D12Fence, &fence));
        CHECK(ID3D12CommandQueue_Wait(queue, named(fence, "Streaming"), 7));
    }
    execute();
    if (fourth)
        ID3D11DeviceContext_Flush(immediate);
    puts("ready");
    fflush(stdout);
    getchar();
    if (fourth)
        TerminateProcess(GetCurrentProcess(), 0);
    CHECK(ID3D12Fence_Signal((ID3D12Fence *)fence, 7));
    wait_for_work();
    release(fence);
    stop();
}

/* ---- Direct3D 11 ---- */

static DWORD WINAPI label_from_afar(void *unused) {
    ((int(WINAPI *)(DWORD, const wchar_t *))load_function("d3d9.dll", "D3DPERF_BeginEvent"))(
        0, L"Afar");
    ((int(WINAPI *)(void))load_function("d3d9.dll", "D3DPERF_EndEvent"))();
    return 0;
}

/* No list is used, and the context has more labels than one batch holds. */
SCENARIO(immediate_work) {
    start();
    ID3D11Resource *texture;
    ID3D11RenderTargetView *view;
    D3D11_TEXTURE2D_DESC plane = {
        8, 8, 1, 1, DXGI_FORMAT_R8G8B8A8_UNORM, {1, 0}, .BindFlags = D3D11_BIND_RENDER_TARGET};
    CHECK(ID3D11Device_CreateTexture2D(DEVICE_11, &plane, NULL, (void *)&texture));
    CHECK(ID3D11Device_CreateRenderTargetView(DEVICE_11, named(texture, "Albedo"), NULL, &view));
    GPUNAMES_BEGIN(immediate, "Scene");
    for (int i = 0; i < 2; i++) {
        ID3D11DeviceContext_OMSetRenderTargets(immediate, 1, &view, NULL);
        ID3D11DeviceContext_Draw(immediate, 0, 0);
    }
    ID3D11DeviceContext_CopyResource(immediate, destination, source);
    for (int i = 0; i < 2100; i++) {
        GPUNAMES_SCOPE(immediate, "Crate");
    }
    GPUNAMES_END(immediate);
    HANDLE thread = CreateThread(NULL, 0, label_from_afar, NULL, 0, NULL);
    WaitForSingleObject(thread, INFINITE);
    CloseHandle(thread);
    wait_for_work();
    release(view);
    release(texture);
    stop();
}

/* Direct3D runs this inside the call that lets go of a buffer. It labels, flushes, and waits for a
 * thread that labels. DXVK may run it on a thread of its own, which must not use the context. */
static DWORD user_thread;
static HANDLE is_destroyed;

static ULONG WINAPI keep_private_data(IUnknown *self) {
    return 2;
}

static ULONG WINAPI destroy_private_data(IUnknown *self) {
    if (GetCurrentThreadId() == user_thread) {
        GPUNAMES_SCOPE(immediate, "Destroyed");
        ID3D11DeviceContext_Flush(immediate);
    }
    HANDLE thread = CreateThread(NULL, 0, label_from_afar, NULL, 0, NULL);
    WaitForSingleObject(thread, INFINITE);
    CloseHandle(thread);
    SetEvent(is_destroyed);
    return 1;
}

/* It runs without multithread protection, and then with it and inside Enter. */
SCENARIO(busy_destructor) {
    static IUnknownVtbl table = {.AddRef = keep_private_data, .Release = destroy_private_data};
    static IUnknown data = {&table};
    const UINT zero = 0;
    start();
    record_regions();
    load_function("d3d9.dll", "D3DPERF_EndEvent");
    user_thread = GetCurrentThreadId();
    is_destroyed = CreateEventW(NULL, FALSE, FALSE, NULL);
    ID3D10Multithread *protection = query(device, &IID_ID3D10Multithread);
    for (BOOL is_protected = FALSE; is_protected <= TRUE; is_protected++) {
        ID3D10Multithread_SetMultithreadProtected(protection, is_protected);
        ID3D11Buffer *buffer = api->make_buffer(16);
        CHECK(ID3D11Buffer_SetPrivateDataInterface(buffer, &IID_IUnknown, &data));
        ID3D11DeviceContext_IASetVertexBuffers(immediate, 0, 1, &buffer, &zero, &zero);
        release(buffer);
        if (is_protected)
            ID3D10Multithread_Enter(protection);
        execute();
        if (is_protected)
            ID3D10Multithread_Leave(protection);
        wait_for_work();
        WaitForSingleObject(is_destroyed, INFINITE);
    }
    release(protection);
    stop();
}

/* ---- Direct3D 12 ---- */

static DWORD WINAPI submit_rounds(void *name) {
    ID3D12CommandAllocator *own;
    ID3D12GraphicsCommandList *list = make_list_12(&own);
    for (int round = 0; round < 4 * ROUNDS; round++) {
        GPUNAMES_BEGIN(list, name);
        GPUNAMES_END(list);
        CHECK(ID3D12GraphicsCommandList_Close(list));
        ID3D12CommandQueue_ExecuteCommandLists(queue, 1, (ID3D12CommandList **)&list);
        /* The list is reset while it may still be running. */
        CHECK(ID3D12GraphicsCommandList_Reset(list, own, NULL));
    }
    wait_for_queue(queue);
    release(list);
    release(own);
    return 0;
}

SCENARIO(shared_queue_work) {
    start();
    HANDLE thread = CreateThread(NULL, 0, submit_rounds, "Upload", 0, NULL);
    submit_rounds("Scene");
    WaitForSingleObject(thread, INFINITE);
    CloseHandle(thread);
    stop();
}

/* A late frame waits for a fence's event. Later the event's handle stands for something else. */
SCENARIO(slow_fence) {
    start();
    ID3D12Fence *fence;
    CHECK(ID3D12Device_CreateFence(DEVICE_12, 0, 0, &IID_ID3D12Fence, (void **)&fence));
    HANDLE event = CreateEventW(NULL, FALSE, FALSE, NULL);
    for (int frame = 0; frame < 40; frame++) {
        if (frame == 20) {
            named(fence, "Streaming");
            CHECK(ID3D12Fence_SetEventOnCompletion(fence, 1, event));
            EXPECT(WaitForSingleObject(event, 300) == WAIT_TIMEOUT);
            CHECK(ID3D12Fence_Signal(fence, 1));
            EXPECT(WaitForSingleObject(event, INFINITE) == WAIT_OBJECT_0);
        } else if (frame == 30) {
            EXPECT(WaitForSingleObject(event, 100) == WAIT_TIMEOUT);
        }
        GPUNAMES_INSERT(queue, "Tick");
    }
    CloseHandle(event);
    release(fence);
    stop();
}

static DWORD WINAPI signal_on_input(void *fence) {
    getchar();
    return (DWORD)ID3D12Fence_Signal((ID3D12Fence *)fence, 1);
}

/* No queue will signal the fence. A thread does, once a line comes on standard input. */
SCENARIO(stuck_thread) {
    start();
    ID3D12Fence *fence;
    CHECK(ID3D12Device_CreateFence(DEVICE_12, 0, 0, &IID_ID3D12Fence, (void **)&fence));
    HANDLE event = CreateEventW(NULL, FALSE, FALSE, NULL);
    CHECK(ID3D12Fence_SetEventOnCompletion(fence, 1, event));
    named(fence, "Forgotten");
    HANDLE thread = CreateThread(NULL, 0, signal_on_input, fence, 0, NULL);
    puts("ready");
    fflush(stdout);
    WaitForSingleObject(event, INFINITE);
    WaitForSingleObject(thread, INFINITE);
    release(fence);
    stop();
}

/* Each frame keeps one buffer until the end, and two more pass. */
SCENARIO(grows_and_churns) {
    start();
    IUnknown *frames = queue ? (IUnknown *)queue : (IUnknown *)immediate;
    void *kept[60];
    for (size_t frame = 0; frame < ARRAYSIZE(kept); frame++) {
        kept[frame] = named(api->make_buffer(256), "Kept");
        for (int i = 0; i < 2; i++)
            release(named(api->make_buffer(256), "Scratch"));
        GPUNAMES_FRAME(frames);
    }
    for (size_t frame = 0; frame < ARRAYSIZE(kept); frame++)
        release(kept[frame]);
    stop();
}

/* ---- On the simulated GPU ---- */

static ID3D12GraphicsCommandList *make_list(D3D12_COMMAND_LIST_TYPE type) {
    ID3D12GraphicsCommandList *list;
    CHECK(ID3D12Device_CreateCommandList(DEVICE_12, 0, type, allocator, NULL,
                                         &IID_ID3D12GraphicsCommandList, (void **)&list));
    return list;
}

/* One part of a pass that is cleared at its beginning, and discarded at its ending. */
static void draw_in_pass(ID3D12GraphicsCommandList *list, const char *label, UINT vertices,
                         int flags) {
    typedef void WINAPI Begin(void *list, UINT count, const void *targets, void *depth, int flags);
    typedef void WINAPI End(void *list);
    struct {
        SIZE_T descriptor;
        UINT32 beginning[6];
        UINT64 ending[7];
    } target = {.descriptor = 32, .beginning = {2}};
    GPUNAMES_SCOPE(list, label);
    ((Begin *)(*(void (***)(void))list)[68])(list, 1, &target, NULL, flags);
    ID3D12GraphicsCommandList_DrawInstanced(list, vertices, 1, 0, 0);
    ((End *)(*(void (***)(void))list)[69])(list);
}

/* Lists of all types share a table, which is first hooked for a list that can have no pass. */
SCENARIO(simulated_work) {
    ID3D12GraphicsCommandList *copies = make_list(D3D12_COMMAND_LIST_TYPE_COPY);
    start();
    ID3D12Device_CreateRenderTargetView(DEVICE_12, named(destination, "Albedo"), NULL,
                                        (D3D12_CPU_DESCRIPTOR_HANDLE){32});
    ID3D12GraphicsCommandList *bundle = make_list(D3D12_COMMAND_LIST_TYPE_BUNDLE);
    GPUNAMES_BEGIN(bundle, "Bundled");
    ID3D12GraphicsCommandList_DrawInstanced(bundle, 7, 1, 0, 0);
    GPUNAMES_END(bundle);
    CHECK(ID3D12GraphicsCommandList_Close(bundle));

    ID3D12GraphicsCommandList *lists[] = {list_12(), make_list(D3D12_COMMAND_LIST_TYPE_DIRECT)};
    GPUNAMES_BEGIN(lists[0], "Scene");
    ID3D12GraphicsCommandList_ClearDepthStencilView(lists[0], (D3D12_CPU_DESCRIPTOR_HANDLE){64},
                                                    D3D12_CLEAR_FLAG_DEPTH, 0.5F, 9, 1, &(RECT){0});
    ID3D12GraphicsCommandList_Dispatch(lists[0], 10, 1, 1);
    draw_in_pass(lists[0], "Near", 20, 2);
    draw_in_pass(lists[1], "Far", 40, 4);
    ID3D12GraphicsCommandList_ExecuteBundle(lists[1], bundle);
    GPUNAMES_END(lists[1]);
    close_commands();
    CHECK(ID3D12GraphicsCommandList_Close(lists[1]));
    ID3D12CommandQueue_ExecuteCommandLists(queue, 2, (ID3D12CommandList **)lists);

    ID3D12CommandQueue *copier;
    CHECK(ID3D12Device_CreateCommandQueue(DEVICE_12,
                                          &(D3D12_COMMAND_QUEUE_DESC){D3D12_COMMAND_LIST_TYPE_COPY},
                                          &IID_ID3D12CommandQueue, (void **)&copier));
    GPUNAMES_BEGIN(copies, "Upload");
    ID3D12GraphicsCommandList_CopyResource(copies, destination, source);
    GPUNAMES_END(copies);
    CHECK(ID3D12GraphicsCommandList_Close(copies));
    ID3D12CommandQueue_ExecuteCommandLists(copier, 1, (ID3D12CommandList **)&copies);
    void *all[] = {copies, copier, lists[1], bundle};
    for (size_t i = 0; i < sizeof all / sizeof *all; i++)
        release(all[i]);
    stop();
}

SCENARIO(simulated_fault) {
    const char *const labels[] = {"Shadows", "Lighting", "Post"};
    start();
    for (UINT i = 0; i < 3; i++) {
        GPUNAMES_SCOPE(commands, labels[i]);
        ID3D12GraphicsCommandList_Dispatch(list_12(), i != 1, 1, 1);
    }
    close_commands();
    execute();
    printf("%lx\n", ID3D12Device_GetDeviceRemovedReason(DEVICE_12));
    stop();
}

/* With an argument, the device is removed before anything is submitted. */
SCENARIO(unlabelled_fault) {
    start();
    ID3D12GraphicsCommandList_Dispatch(list_12(), 0, 1, 1);
    close_commands();
    if (arguments[0])
        load_function("d3d12.dll", "remove_device")();
    else
        execute();
    ID3D12Device_GetDeviceRemovedReason(DEVICE_12);
    stop();
}

SCENARIO(simulated_hitches) {
    start();
    for (int frame = 0; frame < 40; frame++) {
        void *made = frame == 30 ? named(api->make_buffer(77), "Terrain") : NULL;
        if (frame == 20) {
            CHECK(ID3D12Device_CreateComputePipelineState(DEVICE_12,
                                                          &(D3D12_COMPUTE_PIPELINE_STATE_DESC){0},
                                                          &IID_ID3D12PipelineState, &made));
            named(made, "Water");
        }
        GPUNAMES_FRAME((IUnknown *)queue);
        if (made)
            release(made);
    }
    stop();
}
