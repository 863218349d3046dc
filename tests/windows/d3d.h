/* Direct3D programs for the tests to record: `d3d VERSION SCENARIO [ARG]`. */
#ifndef GPUNAMES_TESTS_D3D_H
#define GPUNAMES_TESTS_D3D_H

#include <d3d10_1.h>
#include <d3d11_1.h>
#include <d3d12.h>
#include <dxgi1_4.h>

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define EXPECT(condition) expect(!!(condition), #condition, __FILE__, __LINE__)
#define CHECK(call) EXPECT(SUCCEEDED(call))
void expect(int holds, const char *what, const char *file, int line);

static inline ULONG release(void *object) {
    return IUnknown_Release((IUnknown *)object);
}

/* What each version of Direct3D can do, so that one scenario serves them all. */
typedef struct Api {
    const char *version;
    void *(*open)(void);
    void *(*make_buffer)(UINT size);
    void *(*make_texture)(void); /* 64 by 32, RGBA, with all its mip levels */
    void *(*make_state)(void);   /* always from the same description */
    HRESULT (*set_data)(void *child, const GUID *guid, UINT size, const void *data);
    void *(*device_of)(void *child);
    void *(*presenter)(void); /* what a swap chain is made for, with a reference added */
} Api;

extern const Api api10, api10_1, api11, api12;

extern const Api *api;
extern void *device; /* released after the scenario, unless it is NULL by then */
extern char **arguments;

extern const GUID name_guid, wide_name_guid;

void *named(void *child, const char *name);
void *query(void *object, const GUID *iid);
void (*load_function(const char *library, const char *name))(void);

void scenario_register(const char *name, void (*run)(void));

#define SCENARIO(name)                                                                             \
    static void name(void);                                                                        \
    __attribute__((constructor)) static void register_##name(void) {                               \
        scenario_register(#name, name);                                                            \
    }                                                                                              \
    static void name(void)

IDXGISwapChain1 *make_swapchain(IUnknown *presenter);
/* With a reference added. */
ID3D11DeviceContext *immediate_context(void);
D3D12_RESOURCE_DESC buffer_description_12(UINT size);
ID3D12GraphicsCommandList *make_list_12(ID3D12CommandAllocator **allocator);
/* Waits for the queue's work, by signalling that value. */
void finish_12(ID3D12CommandQueue *queue, ID3D12Fence *fence, UINT64 value);
/* Does the same with a fence of its own. */
void wait_for_queue(ID3D12CommandQueue *queue);
/* Waits until every earlier query of the immediate context has its result. */
void wait_for_context(ID3D11DeviceContext *context);

#endif
