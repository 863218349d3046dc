/* For every version. Buffers are told apart by their sizes. */
#include "d3d.h"

#include <gpunames.h>

/* A copy that ends where readable memory does. */
static const void *at_the_edge(const void *data, size_t size) {
    const size_t page = 4096;
    char *pages = VirtualAlloc(NULL, 2 * page, MEM_RESERVE, PAGE_NOACCESS);
    EXPECT(VirtualAlloc(pages, page, MEM_COMMIT, PAGE_READWRITE));
    return memcpy(pages + page - size, data, size);
}

static void *with_data(UINT buffer_size, const GUID *guid, UINT size, const void *data) {
    void *buffer = named(api->make_buffer(buffer_size), "an earlier, longer name");
    api->set_data(buffer, guid, size, data);
    return buffer;
}

/* DXVK itself reads a narrow name up to its NUL, so there an argument lets one follow. */
SCENARIO(names) {
    static const wchar_t wide[] = L"Gr\u00f6\u00dfe \U0001F311";
    static const char narrow[] = "Gr\xc3\xb6\xc3\x9f"
                                 "e \xf0\x9f\x8c\x91";
    static const GUID other = {0x01020304, 0x0506, 0x0708, {9, 10, 11, 12, 13, 14, 15, 16}};
    void *buffers[] = {
        with_data(16, &name_guid, sizeof narrow, narrow),
        with_data(32, &name_guid, sizeof narrow - 1,
                  at_the_edge(narrow, sizeof narrow - (arguments[0] ? 0 : 1))),
        with_data(48, &wide_name_guid, sizeof wide, wide),
        with_data(64, &wide_name_guid, sizeof wide - 2, at_the_edge(wide, sizeof wide - 2)),
        with_data(80, &name_guid, 0, ""),
        with_data(96, &name_guid, 0, NULL),
        with_data(112, &other, 3, "\0\1\2"),
        api->make_buffer(128),
        api->make_texture(),
    };
    GPUNAMES_NAME(device, (IUnknown *)buffers[7], "header/%d", 7);
    GPUNAMES_NAME(device, (IUnknown *)buffers[8], "literal");
    GPUNAMES_NAME(device, (IUnknown *)device, "the device");
    for (size_t i = 0; i < sizeof buffers / sizeof *buffers; i++)
        printf("buffer %lu\n", release(buffers[i]));
}

SCENARIO(equal_states) {
    void *first = named(api->make_state(), "state");
    EXPECT(api->make_state() == first);
    printf("state %lu\n", release(first));
    device = NULL;
}

/* It lets go of the device, also through other ways to it, and keeps one buffer. */
SCENARIO(leak) {
    void *kept = named(api->make_buffer(4096), "lost");
    IUnknown_AddRef((IUnknown *)kept);
    release(api->device_of(kept));
    release(api->presenter());
    IUnknown_AddRef((IUnknown *)device);
    release(device);
    release(named(api->make_buffer(16), "freed"));
}

/* Its last reference to the device is one that a child gave it. */
SCENARIO(keeps_device) {
    api->device_of(named(api->make_buffer(16), "kept"));
}

SCENARIO(holds_device_twice) {
    IUnknown_AddRef((IUnknown *)device);
    device = NULL;
}

SCENARIO(releases_device_first) {
    void *buffer = named(api->make_buffer(16), "late");
    release(device);
    device = NULL;
    release(buffer);
}

static DWORD WINAPI make_many(void *prefix) {
    for (int i = 0; i < 500; i++) {
        char name[32];
        snprintf(name, sizeof name, "%s/%d", (const char *)prefix, i);
        void *buffer = named(api->make_buffer(16), name);
        if (i % 2)
            release(buffer);
    }
    return 0;
}

SCENARIO(terminated) {
    HANDLE other = CreateThread(NULL, 0, make_many, "other", 0, NULL);
    make_many("main");
    WaitForSingleObject(other, INFINITE);
    TerminateProcess(GetCurrentProcess(), 9);
}

IDXGISwapChain1 *make_swapchain(IUnknown *presenter) {
    HWND window =
        CreateWindowA("static", "d3d", WS_OVERLAPPEDWINDOW, 0, 0, 200, 200, NULL, NULL, NULL, NULL);
    IDXGIFactory2 *factory;
    CHECK(CreateDXGIFactory1(&IID_IDXGIFactory2, (void **)&factory));
    DXGI_SWAP_CHAIN_DESC1 description = {128,
                                         64,
                                         DXGI_FORMAT_B8G8R8A8_UNORM,
                                         FALSE,
                                         {1, 0},
                                         DXGI_USAGE_RENDER_TARGET_OUTPUT,
                                         2,
                                         .SwapEffect = api == &api12 ? DXGI_SWAP_EFFECT_FLIP_DISCARD
                                                                     : DXGI_SWAP_EFFECT_DISCARD};
    IDXGISwapChain1 *swapchain;
    CHECK(IDXGIFactory2_CreateSwapChainForHwnd(factory, presenter, window, &description, NULL, NULL,
                                               &swapchain));
    release(factory);
    return swapchain;
}

SCENARIO(presents) {
    IUnknown *presenter = api->presenter();
    IDXGISwapChain1 *swapchain = make_swapchain(presenter);
    GPUNAMES_NAME(device, swapchain, "Screen");
    const GUID *buffer_iid = api == &api12   ? &IID_ID3D12Resource
                             : api == &api11 ? &IID_ID3D11Texture2D
                                             : &IID_ID3D10Texture2D;
    for (int frame = 0; frame < 3; frame++) {
        void *buffer;
        CHECK(IDXGISwapChain1_GetBuffer(swapchain, 0, buffer_iid, &buffer));
        release(buffer);
        CHECK(IDXGISwapChain1_Present(swapchain, 0, DXGI_PRESENT_TEST));
        EXPECT(FAILED(IDXGISwapChain1_Present(swapchain, 5, 0)));
        CHECK(frame ? IDXGISwapChain1_Present(swapchain, 0, 0)
                    : IDXGISwapChain1_Present1(swapchain, 0, 0, &(DXGI_PRESENT_PARAMETERS){0}));
    }
    printf("swap chain %lu\n", release(swapchain));
    release(presenter);
}

/* Starts itself with its arguments, and does not wait. */
SCENARIO(starts_child) {
    char line[1024];
    char self[MAX_PATH];
    GetModuleFileNameA(NULL, self, sizeof self);
    snprintf(line, sizeof line, "\"%s\" %s %s", self, api->version, arguments[0]);
    PROCESS_INFORMATION child;
    EXPECT(CreateProcessA(NULL, line, NULL, NULL, FALSE, 0, NULL, NULL,
                          &(STARTUPINFOA){sizeof(STARTUPINFOA)}, &child));
}

SCENARIO(echo) {
    for (char **word = arguments; *word; word++)
        printf("[%s]\n", *word);
}
