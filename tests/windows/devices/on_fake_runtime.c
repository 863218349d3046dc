/* `on_fake_runtime SCENARIO` runs beside fake.h's DLLs, and prints what it sees of them. */
#include <initguid.h>

#include "fake.h"

#include <d3d11_1.h>
#include <d3d12.h>

#define CALL(object, slot, ...)                                                                    \
    ((HRESULT(WINAPI *)(void *, ...))(*(Function **)(object))[slot])(object, __VA_ARGS__)
#define ID(first_word) (&(GUID){.Data1 = (DWORD)(first_word)})

static ID3D11Device *device;
static ID3D11DeviceContext *context;

static void *query(void *object, const GUID *iid) {
    void *found = NULL;
    IUnknown_QueryInterface((IUnknown *)object, iid, &found);
    return found;
}

static ULONG release(void *object) {
    return IUnknown_Release((IUnknown *)object);
}

static ID3D11InfoQueue *open_11(UINT flags) {
    HRESULT result = D3D11CreateDevice(NULL, D3D_DRIVER_TYPE_HARDWARE, NULL, flags, NULL, 0,
                                       D3D11_SDK_VERSION, &device, NULL, &context);
    ID3D11InfoQueue *queue = query(device, &IID_ID3D11InfoQueue);
    printf("result %lx, flags %u, queue %d\n", result, ID3D11Device_GetCreationFlags(device),
           queue != NULL);
    return queue;
}

static void clean_11(void) {
    open_11(0);
    ID3D11DeviceContext_Draw(context, 0, 0);
    release(context);
    printf("device %lu\n", release(device));
}

/* It ends with a warning that no hooked call follows. */
static void errors_11(void) {
    open_11(0);
    ID3DUserDefinedAnnotation *labels = query(context, &IID_ID3DUserDefinedAnnotation);
    ID3D11DeviceContext_SetPrivateData(context, &WKPDID_D3DDebugObjectName, 4, "main");
    ID3D11Device_CreateBuffer(device, &(D3D11_BUFFER_DESC){0}, NULL, &(ID3D11Buffer *){0});
    ID3DUserDefinedAnnotation_BeginEvent(labels, L"Shadows");
    for (int i = 0; i < 10; i++)
        ID3D11DeviceContext_Draw(context, 2, 0);
    ID3DUserDefinedAnnotation_EndEvent(labels);
    ID3D11DeviceContext_IASetPrimitiveTopology(context, 0);
}

static void own_queue_11(void) {
    ID3D11InfoQueue *queue = open_11(D3D11_CREATE_DEVICE_DEBUG);
    ID3D11InfoQueue_PushRetrievalFilter(queue, &(D3D11_INFO_QUEUE_FILTER){0});
    ID3D11DeviceContext_Draw(context, 3, 0);
    ID3D11DeviceContext_IASetPrimitiveTopology(context, 0);
    printf("stored %llu, retrievable %llu\n", ID3D11InfoQueue_GetNumStoredMessages(queue),
           ID3D11InfoQueue_GetNumStoredMessagesAllowedByRetrievalFilter(queue));
    ID3D11InfoQueue_ClearStoredMessages(queue);
    ID3D11DeviceContext_Draw(context, 1, 0);
    printf("stored %llu\n", ID3D11InfoQueue_GetNumStoredMessages(queue));
}

static void flood_11(void) {
    open_11(0);
    for (int i = 0; i < 20; i++)
        ID3D11DeviceContext_IASetPrimitiveTopology(context, 0);
}

/* One frame maps a buffer, and a later one polls a query. */
static void waits_11(void) {
    open_11(0);
    ID3DUserDefinedAnnotation *labels = query(context, &IID_ID3DUserDefinedAnnotation);
    ID3D11Resource *buffer;
    ID3D11Asynchronous *event;
    D3D11_BUFFER_DESC readable = {16, D3D11_USAGE_STAGING, 0, D3D11_CPU_ACCESS_READ};
    ID3D11Device_CreateBuffer(device, &readable, NULL, (void *)&buffer);
    ID3D11Device_CreateQuery(device, &(D3D11_QUERY_DESC){D3D11_QUERY_EVENT}, (void *)&event);
    ID3D11Resource_SetPrivateData(buffer, &WKPDID_D3DDebugObjectName, 8, "Readback");
    ID3D11Asynchronous_SetPrivateData(event, &WKPDID_D3DDebugObjectName, 4, "Done");
    for (int frame = 0; frame < 40; frame++) {
        if (frame == 20)
            ID3D11DeviceContext_Map(context, buffer, 0, D3D11_MAP_READ, 0, NULL);
        while (frame == 30 && ID3D11DeviceContext_GetData(context, event, NULL, 0, 0) == S_FALSE)
            continue;
        ID3DUserDefinedAnnotation_SetMarker(labels, L"Tick");
    }
}

static ID3D12Device *open_12(void) {
    void *made;
    D3D12CreateDevice(NULL, D3D_FEATURE_LEVEL_11_0, &IID_ID3D12Device, &made);
    return made;
}

static ID3D12GraphicsCommandList *make_list(ID3D12Device *twelve, const wchar_t *name) {
    ID3D12GraphicsCommandList *list;
    ID3D12Device_CreateCommandList(twelve, 0, 0, NULL, NULL, &IID_ID3D12GraphicsCommandList,
                                   (void **)&list);
    ID3D12GraphicsCommandList_SetName(list, name);
    return list;
}

static void misuse(ID3D12Device *twelve) {
    ID3D12GraphicsCommandList *list = make_list(twelve, L"Scene");
    ID3D12GraphicsCommandList_BeginEvent(list, 1, "Upload", 7);
    ID3D12GraphicsCommandList_CopyResource(list, (void *)make_list(twelve, L"Other"), NULL);
    ID3D12GraphicsCommandList_EndEvent(list);
    const GUID queue = {
        ID_INFO_QUEUE_12, 0xc387, 0x483f, {0xb9, 0x46, 0x30, 0xa7, 0xe4, 0xe6, 0x14, 0x58}};
    printf("queue %d\n", query(twelve, &queue) != NULL);
}

static void errors_12(void) {
    misuse(open_12());
}

static void two_devices_12(void) {
    open_12();
    misuse(open_12());
}

static void own_layer_12(void) {
    void *debug;
    D3D12GetDebugInterface(ID(ID_DEBUG_12), &debug);
    CALL(debug, 3, 0);
    misuse(open_12());
}

/* InitializeFromGlobalState undoes what was set before. */
static ID3D12Device *open_from_factory(void) {
    typedef HRESULT WINAPI Get(void *, void *, void **);
    void *factory;
    void *made;
    ((Get *)(Function)GetProcAddress(LoadLibraryA("d3d12.dll"), "D3D12GetInterface"))(NULL, NULL,
                                                                                      &factory);
    CALL(factory, 3, 0);
    CALL(factory, 9, NULL, 0, &IID_ID3D12Device, &made);
    return made;
}

static void factory_12(void) {
    misuse(open_from_factory());
}

static void idle_factory_12(void) {
    open_from_factory();
}

static void newest_12(void) {
    ID3D12Device *twelve = open_12();
    void *made;
    CALL(twelve, 82, 0, NULL, 0, NULL, &IID_ID3D12RootSignature, &made);
    CALL(twelve, 92, NULL, 0, &IID_ID3D12QueryHeap, &made);
}

/* It keeps its first reference to the Direct3D 12 device, and releases a second one. */
static void on_12(void) {
    typedef HRESULT WINAPI Create(void *, UINT, void *, UINT, void *, UINT, UINT, ID3D11Device **,
                                  ID3D11DeviceContext **, void *);
    ID3D12Device *twelve = open_12();
    make_list(twelve, L"kept");
    ((Create *)(Function)GetProcAddress(LoadLibraryA("d3d11.dll"), "D3D11On12CreateDevice"))(
        twelve, 0, NULL, 0, NULL, 0, 0, &device, &context, NULL);
    void *both = query(device, ID(ID_11_ON_12_1));
    void *made;
    CALL(both, 3, NULL, NULL, 0, 0, &IID_ID3D11Buffer, &made);
    CALL(both, 6, &IID_ID3D12Device, &made);
    release(made);
}

int main(int count, char **words) {
    static const struct {
        const char *name;
        void (*run)(void);
    } scenarios[] = {
#define SCENARIO(name) {#name, name}
        SCENARIO(clean_11),     SCENARIO(errors_11),  SCENARIO(own_queue_11),
        SCENARIO(flood_11),     SCENARIO(errors_12),  SCENARIO(two_devices_12),
        SCENARIO(own_layer_12), SCENARIO(factory_12), SCENARIO(newest_12),
        SCENARIO(on_12),        SCENARIO(waits_11),   SCENARIO(idle_factory_12)};
    for (size_t i = 0; count == 2 && i < sizeof scenarios / sizeof *scenarios; i++)
        if (strcmp(words[1], scenarios[i].name) == 0) {
            scenarios[i].run();
            return 0;
        }
    return 2;
}
