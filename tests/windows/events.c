/* Every way in which a program labels its Direct3D work. */
#include "d3d.h"

#include <d3d11_4.h>
#include <gpunames.h>
#include <stdint.h>

/* "Cascade %d" with a colour, in both of the layouts that pix3.h writes. */
SCENARIO(pix_events) {
    ID3D12CommandQueue *queue = api->presenter();
    ID3D12CommandAllocator *allocator;
    ID3D12GraphicsCommandList *list = make_list_12(&allocator);
    uint64_t first[6] = {1 << 10, 0xff102030, 8ULL << 55 | 1ULL << 54, [5] = 1};
    uint64_t second[6] = {6 | 1 << 7 | 0xf3 << 12, 0xff405060, (uintptr_t)list, [5] = 2};
    memcpy(&first[3], "Cascade %d", 11);
    memcpy(&second[3], "Cascade %d", 11);
    /* The list is recorded anew each time, which on Windows changes its table. */
    for (int frame = 0; frame < 3; frame++) {
        GPUNAMES_SCOPE(queue, "Frame");
        ID3D12GraphicsCommandList_BeginEvent(list, 2, first, sizeof first);
        ID3D12GraphicsCommandList_BeginEvent(list, 6345127, second, sizeof second);
        GPUNAMES_INSERT_COLOR(list, 0x708090, "%d%% lit", 100);
        GPUNAMES_END(list);
        GPUNAMES_END(list);
        CHECK(ID3D12GraphicsCommandList_Close(list));
        ID3D12CommandQueue_ExecuteCommandLists(queue, 1, (ID3D12CommandList **)&list);
        wait_for_queue(queue);
        CHECK(ID3D12GraphicsCommandList_Reset(list, allocator, NULL));
    }
    GPUNAMES_TAG(device, queue, 0x1122334455667788, "tag", 3);
    release(list);
    release(allocator);
    release(queue);
}

SCENARIO(perf_events) {
    typedef int WINAPI Begin(DWORD color, const wchar_t *text);
    typedef int WINAPI Plain(void);
    typedef void WINAPI Marker(DWORD color, const wchar_t *text);
    typedef void WINAPI Options(DWORD options);
    Plain *status = (Plain *)load_function("d3d9.dll", "D3DPERF_GetStatus");
    Plain *end = (Plain *)load_function("d3d9.dll", "D3DPERF_EndEvent");
    end();
    EXPECT(status());
    ((Begin *)load_function("d3d9.dll", "D3DPERF_BeginEvent"))(0xff102030, L"Shadows");
    ((Marker *)load_function("d3d9.dll", "D3DPERF_SetMarker"))(0, L"Sun");
    end();
    ((Options *)load_function("d3d9.dll", "D3DPERF_SetOptions"))(1);
    EXPECT(!status());
}

/* Wine 8 has no ID3D11DeviceContext2, and DXVK has. */
SCENARIO(context_events) {
    ID3D11DeviceContext *context = immediate_context();
    ID3DUserDefinedAnnotation *annotation = query(context, &IID_ID3DUserDefinedAnnotation);
    EXPECT(ID3DUserDefinedAnnotation_GetStatus(annotation));
    release(annotation);
    {
        GPUNAMES_SCOPE(context,
                       "Gr\xc3\xb6\xc3\x9f"
                       "e %d",
                       1);
        GPUNAMES_INSERT(context, "Sun");
    }
    ID3D11DeviceContext2 *second;
    if (ID3D11DeviceContext_QueryInterface(context, &IID_ID3D11DeviceContext2, (void **)&second) ==
        S_OK) {
        EXPECT(ID3D11DeviceContext2_IsAnnotationEnabled(second));
        ID3D11DeviceContext2_BeginEventInt(second, L"Cascade #d", -2);
        ID3D11DeviceContext2_SetMarkerInt(second, L"Moon", 3);
        ID3D11DeviceContext2_EndEvent(second);
        release(second);
        puts("numbered");
    }
    release(context);
}

void wait_for_queue(ID3D12CommandQueue *queue) {
    ID3D12Fence *fence;
    CHECK(
        ID3D12Device_CreateFence((ID3D12Device *)device, 0, 0, &IID_ID3D12Fence, (void **)&fence));
    finish_12(queue, fence, 1);
    release(fence);
}
