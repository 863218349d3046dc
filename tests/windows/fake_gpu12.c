/* A d3d12.dll that runs command lists on a simulated GPU, for what Wine's cannot do: tables that
 * change at Reset and Close, bundles, render passes, WriteBufferImmediate, timestamps on copy
 * queues, device removal and DRED. It ends the program if a rule of Direct3D is broken.
 *
 * Dispatch(N, ...) takes N microseconds, a draw one for each vertex, a copy 5, and a depth clear
 * ten times its depth. Dispatch(0, ...) makes a page fault. Work runs inside ExecuteCommandLists.
 * A pipeline state, and a buffer of SLOW_SIZE, take a while to create. With the trait
 * "layer" the device has an info queue. */
#include <initguid.h>

#include "devices/fake.h"
#include "fake_object.h"

#include <stddef.h>
#include <stdint.h>

#define SET(table, type, method, function)                                                         \
    (table)[offsetof(type##Vtbl, method) / sizeof(void *)] = (Function)(function)

enum {
    TABLE_SIZE = 81,
    MOST_COMMANDS = 256,
    SUSPENDING = 2,
    RESUMING = 4,
    PRESERVE = 1,
    CLEAR = 2,
    SLOW_SIZE = 77,
    SLOW_MS = 150,
};

typedef struct Command {
    enum {
        WORK,
        FAULT,
        TIMESTAMP,
        COPY,
        WRITE
    } kind;
    UINT64 amount;
    void *to;
    const void *from;
} Command;

typedef struct Object {
    Base base;
    const GUID *iid;
    int type;
    char *memory;
    UINT64 value;
    bool is_closed, is_in_pass, is_suspended;
    Command commands[MOST_COMMANDS];
    size_t count;
} Object;

static Function device_table[TABLE_SIZE], queue_table[TABLE_SIZE], fence_table[TABLE_SIZE],
    buffer_table[TABLE_SIZE], plain_table[TABLE_SIZE], dred_table[TABLE_SIZE],
    settings_table[TABLE_SIZE], list_tables[3][TABLE_SIZE];
static Object *the_device;
static bool is_removed, has_dred_breadcrumbs, has_dred_faults;
static UINT64 gpu_ns;

static HRESULT make(Function *table, const GUID *iid, int type, size_t size, void *out) {
    Object *object = calloc(1, sizeof *object + size);
    object->base = (Base){.table = table, .references = 1};
    object->iid = iid;
    object->type = type;
    object->value = size;
    object->memory = (char *)(object + 1);
    if (iid && iid != &IID_ID3D12Device)
        add_reference(object->base.device = &the_device->base);
    *(Object **)out = object;
    return S_OK;
}

static HRESULT WINAPI query(Object *self, const GUID *iid, void **out) {
    const unsigned long list_4 = 0x8754318e;
    const unsigned long dred = 0x98931d33;
    *out = NULL;
    if (self == the_device && iid->Data1 == dred)
        return make(dred_table, NULL, 0, 0, out);
    if (self == the_device && iid->Data1 == ID_INFO_QUEUE_12 && has_trait("layer")) {
        *out = queue_of((IUnknown *)self);
        return S_OK;
    }
    bool is_list = self->iid == &IID_ID3D12GraphicsCommandList;
    if (!IsEqualGUID(iid, self->iid) && !IsEqualGUID(iid, &IID_ID3D12Object) &&
        !(is_list && (iid->Data1 == list_4 || IsEqualGUID(iid, &IID_ID3D12GraphicsCommandList2))))
        return E_NOINTERFACE;
    add_reference(*out = self);
    return S_OK;
}

static HRESULT WINAPI succeed(Object *self) {
    return S_OK;
}

/* ---- Command lists ---- */

static void add(Object *list, Command command) {
    RULE(!list->is_closed && !list->is_suspended && list->count < MOST_COMMANDS);
    list->commands[list->count++] = command;
}

static int WINAPI get_type(Object *self) {
    return self->type;
}

static HRESULT WINAPI close_list(Object *self) {
    RULE(!self->is_closed && !self->is_in_pass);
    self->is_closed = true;
    self->base.table = list_tables[1];
    return S_OK;
}

static HRESULT WINAPI reset_list(Object *self, void *allocator, void *pipeline) {
    RULE(self->is_closed);
    self->is_closed = self->is_suspended = false;
    self->count = 0;
    self->base.table = list_tables[2];
    return S_OK;
}

static void WINAPI event(Object *self, UINT metadata, const void *data, UINT size) {
}

static void WINAPI dispatch(Object *self, UINT x, UINT y, UINT z) {
    add(self, (Command){.kind = x ? WORK : FAULT, .amount = x});
}

static void WINAPI draw(Object *self, UINT vertices, UINT instances, UINT first, UINT base) {
    add(self, (Command){.kind = WORK, .amount = vertices});
}

static void WINAPI copy_resource(Object *self, Object *to, Object *from) {
    add(self, (Command){.kind = WORK, .amount = 5});
}

static void WINAPI clear_depth(Object *self, SIZE_T view, int flags, float depth, UINT8 stencil,
                               UINT count, const void *rectangles) {
    RULE(stencil == 9 && count == 1 && rectangles);
    add(self, (Command){.kind = WORK, .amount = (UINT64)(depth * 10)});
}

static void WINAPI execute_bundle(Object *self, const Object *bundle) {
    for (size_t i = 0; i < bundle->count; i++)
        add(self, bundle->commands[i]);
}

static void WINAPI end_query(Object *self, Object *heap, int type, UINT index) {
    const int heap_for_copy_queues = 5;
    RULE(self->type != D3D12_COMMAND_LIST_TYPE_BUNDLE);
    RULE((self->type == D3D12_COMMAND_LIST_TYPE_COPY) == (heap->type == heap_for_copy_queues));
    add(self, (Command){.kind = TIMESTAMP, .to = heap->memory + 8 * (size_t)index});
}

static void WINAPI resolve(Object *self, Object *heap, int type, UINT first, UINT count,
                           Object *buffer, UINT64 offset) {
    RULE(!self->is_in_pass && offset + 8ULL * count <= buffer->value);
    add(self, (Command){.kind = COPY,
                        .amount = 8ULL * count,
                        .to = buffer->memory + offset,
                        .from = heap->memory + 8 * (size_t)first});
}

static void WINAPI write_immediate(Object *self, UINT count,
                                   const D3D12_WRITEBUFFERIMMEDIATE_PARAMETER *writes,
                                   const int *modes) {
    for (UINT i = 0; i < count; i++)
        add(self, (Command){.kind = WRITE,
                            .amount = writes[i].Value,
                            .to = (void *)(uintptr_t)writes[i].Dest});
}

/* A target is a descriptor, and then its beginning and ending accesses, each led by its type. */
static void WINAPI begin_pass(Object *self, UINT count, const char *target, void *depth,
                              int flags) {
    const UINT32 *beginning = (const void *)(target + sizeof(SIZE_T));
    RULE(!self->is_in_pass && (!(flags & RESUMING) || self->is_suspended || !self->count));
    self->is_in_pass = true;
    self->is_suspended = false;
    self->value = (UINT64)flags;
    printf("pass: %s, %s\n",
           flags & RESUMING        ? "resumed"
           : beginning[0] == CLEAR ? "cleared"
                                   : "preserved",
           flags & SUSPENDING         ? "suspended"
           : beginning[6] == PRESERVE ? "preserved"
                                      : "discarded");
}

static void WINAPI end_pass(Object *self) {
    self->is_in_pass = false;
    self->is_suspended = self->value & SUSPENDING;
}

/* ---- Queues and fences ---- */

static void run(const Command *command) {
    if (command->kind == WORK)
        gpu_ns += 1000 * command->amount;
    else if (command->kind == TIMESTAMP)
        *(UINT64 *)command->to = gpu_ns / 100;
    else if (command->kind == COPY)
        memcpy(command->to, command->from, (size_t)command->amount);
    else if (command->kind == WRITE)
        *(UINT32 *)command->to = (UINT32)command->amount;
    else
        is_removed = true;
}

static void WINAPI execute(Object *self, UINT count, Object *const *lists) {
    LARGE_INTEGER now;
    LARGE_INTEGER frequency;
    QueryPerformanceCounter(&now);
    QueryPerformanceFrequency(&frequency);
    UINT64 now_ns = (UINT64)((double)now.QuadPart * 1e6 / (double)frequency.QuadPart) * 1000;
    gpu_ns = now_ns > gpu_ns ? now_ns : gpu_ns;
    for (UINT i = 0; i < count; i++) {
        RULE(lists[i]->is_closed && lists[i]->type == self->type);
        for (size_t at = 0; at < lists[i]->count && !is_removed; at++)
            run(&lists[i]->commands[at]);
    }
}

static HRESULT WINAPI signal_fence(Object *self, Object *fence, UINT64 value) {
    if (!is_removed)
        fence->value = value;
    return is_removed ? DXGI_ERROR_DEVICE_REMOVED : S_OK;
}

static HRESULT WINAPI get_frequency(Object *self, UINT64 *frequency) {
    *frequency = 10000000;
    return S_OK;
}

static HRESULT WINAPI get_calibration(Object *self, UINT64 *gpu, UINT64 *cpu) {
    return E_FAIL;
}

static void *WINAPI describe_queue(Object *self, D3D12_COMMAND_QUEUE_DESC *out) {
    *out = (D3D12_COMMAND_QUEUE_DESC){.Type = self->type};
    return out;
}

static UINT64 WINAPI get_value(Object *self) {
    return is_removed ? UINT64_MAX : self->value;
}

static HRESULT WINAPI set_event(Object *self, UINT64 value, HANDLE done) {
    RULE(get_value(self) >= value);
    SetEvent(done);
    return S_OK;
}

/* ---- Buffers and the device ---- */

/* The debug layer warns of a readback buffer whose read range is not given, or which is written. */
static HRESULT WINAPI map(Object *self, UINT index, const D3D12_RANGE *read, void **out) {
    RULE(self->type != D3D12_HEAP_TYPE_READBACK || (read && read->End <= self->value));
    if (out)
        *out = self->memory;
    return S_OK;
}

static void WINAPI unmap(Object *self, UINT index, const D3D12_RANGE *written) {
    RULE(self->type != D3D12_HEAP_TYPE_READBACK || (written && written->End <= written->Begin));
}

static UINT64 WINAPI get_address(Object *self) {
    return (uintptr_t)self->memory;
}

static void *WINAPI describe_buffer(Object *self, D3D12_RESOURCE_DESC *out) {
    *out = (D3D12_RESOURCE_DESC){D3D12_RESOURCE_DIMENSION_BUFFER, 0, self->value, 1, 1, 1};
    return out;
}

static void *WINAPI get_allocation(Object *self, D3D12_RESOURCE_ALLOCATION_INFO *out, UINT mask,
                                   UINT count, const D3D12_RESOURCE_DESC *description) {
    *out = (D3D12_RESOURCE_ALLOCATION_INFO){description->Width, 1};
    return out;
}

static HRESULT WINAPI create_queue(Object *self, const D3D12_COMMAND_QUEUE_DESC *description,
                                   REFIID iid, void **out) {
    return make(queue_table, &IID_ID3D12CommandQueue, description->Type, 0, out);
}

static HRESULT WINAPI create_allocator(Object *self, int type, REFIID iid, void **out) {
    return make(plain_table, &IID_ID3D12CommandAllocator, type, 0, out);
}

static HRESULT WINAPI create_list(Object *self, UINT node, int type, void *allocator,
                                  void *pipeline, REFIID iid, void **out) {
    return make(list_tables[0], &IID_ID3D12GraphicsCommandList, type, 0, out);
}

static HRESULT WINAPI create_buffer(Object *self, const D3D12_HEAP_PROPERTIES *heap, int flags,
                                    const D3D12_RESOURCE_DESC *description, int state, void *clear,
                                    REFIID iid, void **out) {
    if (description->Width == SLOW_SIZE)
        Sleep(SLOW_MS);
    return make(buffer_table, &IID_ID3D12Resource, heap->Type, (size_t)description->Width, out);
}

static HRESULT WINAPI create_pipeline(Object *self, void *description, REFIID iid, void **out) {
    Sleep(SLOW_MS);
    return make(plain_table, &IID_ID3D12PipelineState, 0, 0, out);
}

static HRESULT WINAPI create_fence(Object *self, UINT64 value, int flags, REFIID iid, void **out) {
    return make(fence_table, &IID_ID3D12Fence, 0, (size_t)value, out);
}

static HRESULT WINAPI create_heap(Object *self, const D3D12_QUERY_HEAP_DESC *description,
                                  REFIID iid, void **out) {
    return make(plain_table, &IID_ID3D12QueryHeap, description->Type,
                8 * (size_t)description->Count, out);
}

static void WINAPI create_view(Object *self, void *resource, void *description, SIZE_T where) {
}

static HRESULT WINAPI check_feature(Object *self, int feature, void *data, UINT size) {
    if (feature != D3D12_FEATURE_D3D12_OPTIONS3)
        return E_INVALIDARG;
    *(D3D12_FEATURE_DATA_D3D12_OPTIONS3 *)data = (D3D12_FEATURE_DATA_D3D12_OPTIONS3){
        .CopyQueueTimestampQueriesSupported = TRUE, .WriteBufferImmediateSupportFlags = 0xf};
    return S_OK;
}

static HRESULT WINAPI get_reason(Object *self) {
    return is_removed ? DXGI_ERROR_DEVICE_HUNG : S_OK;
}

static LUID *WINAPI get_adapter_id(Object *self, LUID *out) {
    *out = (LUID){0};
    return out;
}

/* ---- DRED ---- */

static void WINAPI enable_breadcrumbs(Object *self, int enablement) {
    has_dred_breadcrumbs = enablement == 2 && !the_device;
}

static void WINAPI enable_faults(Object *self, int enablement) {
    has_dred_faults = enablement == 2 && !the_device;
}

static HRESULT WINAPI get_breadcrumbs(Object *self, const void **out) {
    static const UINT32 operations[] = {1, 3, 6, 2};
    static const UINT32 finished[] = {4, 2};
    static const struct Node {
        const char *name;
        const wchar_t *wide_name;
        const char *queue_name;
        const void *unused[3];
        UINT32 count;
        const UINT32 *finished, *operations;
        const struct Node *next;
    } nodes[] = {{"Done", NULL, NULL, {0}, 4, &finished[0], operations, &nodes[1]},
                 {NULL, L"Main\x1b[0m", "Graphics", {0}, 4, &finished[1], operations, NULL}};
    *out = nodes;
    return has_dred_breadcrumbs ? S_OK : DXGI_ERROR_UNSUPPORTED;
}

static HRESULT WINAPI get_fault(Object *self, UINT64 *out) {
    static const struct {
        const char *name;
        const void *rest[3];
    } freed = {"Particles"};
    out[0] = 0xdead0000;
    memcpy(out + 1, (const void *[]){NULL, &freed}, 2 * sizeof(void *));
    return has_dred_faults ? S_OK : DXGI_ERROR_UNSUPPORTED;
}

static void fill_list_table(Function *table) {
    SET(table, ID3D12GraphicsCommandList, GetType, get_type);
    SET(table, ID3D12GraphicsCommandList, Close, close_list);
    SET(table, ID3D12GraphicsCommandList, Reset, reset_list);
    SET(table, ID3D12GraphicsCommandList, BeginEvent, event);
    SET(table, ID3D12GraphicsCommandList, SetMarker, event);
    SET(table, ID3D12GraphicsCommandList, EndEvent, succeed);
    SET(table, ID3D12GraphicsCommandList, Dispatch, dispatch);
    SET(table, ID3D12GraphicsCommandList, DrawInstanced, draw);
    SET(table, ID3D12GraphicsCommandList, CopyResource, copy_resource);
    SET(table, ID3D12GraphicsCommandList, ClearDepthStencilView, clear_depth);
    SET(table, ID3D12GraphicsCommandList, ExecuteBundle, execute_bundle);
    SET(table, ID3D12GraphicsCommandList, EndQuery, end_query);
    SET(table, ID3D12GraphicsCommandList, ResolveQueryData, resolve);
    SET(table, ID3D12GraphicsCommandList2, WriteBufferImmediate, write_immediate);
    table[68] = (Function)begin_pass;
    table[69] = (Function)end_pass;
}

static void fill_device_table(Function *table) {
    SET(table, ID3D12Device, GetNodeCount, get_type);
    SET(table, ID3D12Device, CreateCommandQueue, create_queue);
    SET(table, ID3D12Device, CreateCommandAllocator, create_allocator);
    SET(table, ID3D12Device, CreateCommandList, create_list);
    SET(table, ID3D12Device, CreateCommittedResource, create_buffer);
    SET(table, ID3D12Device, CreateComputePipelineState, create_pipeline);
    SET(table, ID3D12Device, CreateFence, create_fence);
    SET(table, ID3D12Device, CreateQueryHeap, create_heap);
    SET(table, ID3D12Device, CreateRenderTargetView, create_view);
    SET(table, ID3D12Device, CheckFeatureSupport, check_feature);
    SET(table, ID3D12Device, GetResourceAllocationInfo, get_allocation);
    SET(table, ID3D12Device, GetDeviceRemovedReason, get_reason);
    SET(table, ID3D12Device, GetAdapterLuid, get_adapter_id);
}

__attribute__((constructor)) static void fill_tables(void) {
    Function *const tables[] = {device_table,   queue_table,   fence_table,    buffer_table,
                                plain_table,    dred_table,    settings_table, list_tables[0],
                                list_tables[1], list_tables[2]};
    for (size_t i = 0; i < sizeof tables / sizeof *tables; i++)
        fill_object_table(tables[i], (Function)query);
    for (size_t i = 0; i < 3; i++)
        fill_list_table(list_tables[i]);
    fill_device_table(device_table);
    SET(queue_table, ID3D12CommandQueue, ExecuteCommandLists, execute);
    SET(queue_table, ID3D12CommandQueue, Signal, signal_fence);
    SET(queue_table, ID3D12CommandQueue, BeginEvent, event);
    SET(queue_table, ID3D12CommandQueue, SetMarker, event);
    SET(queue_table, ID3D12CommandQueue, EndEvent, succeed);
    SET(queue_table, ID3D12CommandQueue, GetTimestampFrequency, get_frequency);
    SET(queue_table, ID3D12CommandQueue, GetClockCalibration, get_calibration);
    SET(queue_table, ID3D12CommandQueue, GetDesc, describe_queue);
    SET(fence_table, ID3D12Fence, GetCompletedValue, get_value);
    SET(fence_table, ID3D12Fence, SetEventOnCompletion, set_event);
    SET(buffer_table, ID3D12Resource, Map, map);
    SET(buffer_table, ID3D12Resource, Unmap, unmap);
    SET(buffer_table, ID3D12Resource, GetDesc, describe_buffer);
    SET(buffer_table, ID3D12Resource, GetGPUVirtualAddress, get_address);
    SET(plain_table, ID3D12CommandAllocator, Reset, succeed);
    dred_table[3] = (Function)get_breadcrumbs;
    dred_table[4] = (Function)get_fault;
    settings_table[3] = (Function)enable_breadcrumbs;
    settings_table[4] = (Function)enable_faults;
}

HRESULT WINAPI D3D12CreateDevice(IUnknown *adapter, D3D_FEATURE_LEVEL level, REFIID iid,
                                 void **device) {
    const int node_count = 1;
    make(device_table, &IID_ID3D12Device, node_count, 0, &the_device);
    *device = the_device;
    return S_OK;
}

HRESULT WINAPI D3D12GetDebugInterface(REFIID iid, void **out) {
    const unsigned long dred_settings = 0x82bc481c;
    return iid->Data1 == dred_settings ? make(settings_table, NULL, 0, 0, out) : E_NOINTERFACE;
}

void remove_device(void);

void remove_device(void) {
    is_removed = true;
}
