/* What Direct3D lets threads do to one object at once. */
#include "d3d.h"

enum {
    THREADS = 4,
    ROUNDS = 300,
    REGIONS = 50
};

static void *shared;
static HANDLE go;

static void run_threads(LPTHREAD_START_ROUTINE work, void *const *parameters) {
    HANDLE threads[THREADS];
    go = CreateEventW(NULL, TRUE, FALSE, NULL);
    for (int i = 0; i < THREADS; i++)
        threads[i] = CreateThread(NULL, 0, work, parameters ? parameters[i] : NULL, 0, NULL);
    SetEvent(go);
    WaitForMultipleObjects(THREADS, threads, TRUE, INFINITE);
}

static DWORD WINAPI submit(void *list) {
    ID3D12CommandQueue *queue = shared;
    WaitForSingleObject(go, INFINITE);
    for (int round = 0; round < ROUNDS; round++) {
        for (int i = 0; i < REGIONS; i++)
            ID3D12CommandQueue_SetMarker(queue, 1, "Mark", 5);
        ID3D12CommandQueue_ExecuteCommandLists(queue, 1, (ID3D12CommandList **)&list);
    }
    return 0;
}

SCENARIO(shared_queue) {
    ID3D12Device *twelve = device;
    void *lists[THREADS];
    for (int i = 0; i < THREADS; i++) {
        ID3D12CommandAllocator *allocator;
        ID3D12GraphicsCommandList *list = lists[i] = make_list_12(&allocator);
        for (int region = 0; region < REGIONS; region++) {
            ID3D12GraphicsCommandList_BeginEvent(list, 1, "Region", 7);
            ID3D12GraphicsCommandList_EndEvent(list);
        }
        CHECK(ID3D12GraphicsCommandList_Close(list));
    }
    shared = api->presenter();
    run_threads(submit, lists);
    ID3D12Fence *fence;
    CHECK(ID3D12Device_CreateFence(twelve, 0, 0, &IID_ID3D12Fence, (void **)&fence));
    finish_12(shared, fence, 1);
}

static DWORD WINAPI mark(void *unused) {
    WaitForSingleObject(go, INFINITE);
    for (int i = 0; i < ROUNDS * REGIONS; i++)
        ID3DUserDefinedAnnotation_SetMarker((ID3DUserDefinedAnnotation *)shared, L"Mark");
    return 0;
}

SCENARIO(shared_context) {
    ID3D10Multithread *protection = query(device, &IID_ID3D10Multithread);
    ID3D10Multithread_SetMultithreadProtected(protection, TRUE);
    ID3D11DeviceContext *context = immediate_context();
    shared = query(context, &IID_ID3DUserDefinedAnnotation);
    run_threads(mark, NULL);
    release(shared);
    release(context);
    release(protection);
}

/* With an argument, one thread names at a time. */
static DWORD WINAPI count_and_name(void *unused) {
    static SRWLOCK naming;
    WaitForSingleObject(go, INFINITE);
    for (int round = 0; round < ROUNDS; round++) {
        for (int i = 0; i < REGIONS; i++) {
            IUnknown_AddRef((IUnknown *)shared);
            release(shared);
        }
        if (arguments[0])
            AcquireSRWLockExclusive(&naming);
        named(shared, round % 2 ? "odd" : "an even round");
        if (arguments[0])
            ReleaseSRWLockExclusive(&naming);
        release(api->device_of(shared));
    }
    IUnknown_AddRef((IUnknown *)shared);
    return 0;
}

/* Each thread leaves one reference. */
SCENARIO(shared_object) {
    shared = api->make_buffer(16);
    run_threads(count_and_name, NULL);
}
