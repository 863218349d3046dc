/* The hook DLL's start and end, and the exported functions that it hooks. */
#include "d3d/inject.h"
#include "d3d/modules.h"
#include "d3d/reports.h"
#include "d3d/swapchains.h"
#include "os/process.h"

static wchar_t own_path[OS_PATH_MAX];

/* The detail packs the argument that gets the device, whether the one before gets a swap chain,
 * and the type. */
static uintptr_t on_create_device(const Call *call) {
    uintptr_t result = call_original(call);
    size_t index = call->method->detail & 0x7f;
    Device *device = device_add(call_output(call, index, result), (Type)(call->method->detail >> 8),
                                call->caller);
    if (call->method->detail & 0x80)
        swapchains_track(call_output(call, index - 1, result), device, call->caller);
    return result;
}

static uintptr_t on_create_factory(const Call *call) {
    uintptr_t result = call_original(call);
    modules_pin_runtime();
    swapchains_hook_factory(call_output(call, call->method->words - 1U, result));
    return result;
}

static uintptr_t on_create_process(const Call *call) {
    enum {
        FLAGS = 5,
        INFORMATION = 9,
        WORDS
    };
    uintptr_t words[WORDS];
    memcpy(words, call->words, sizeof words);
    words[FLAGS] |= CREATE_SUSPENDED;
    uintptr_t result = call_original(&(Call){call->method, call->original, words});
    if (!(BOOL)result)
        return result;
    DWORD error = GetLastError();
    const PROCESS_INFORMATION *process = call_pointer(call, INFORMATION);
    inject(process, own_path);
    if (!(call->words[FLAGS] & CREATE_SUSPENDED))
        ResumeThread(process->hThread);
    SetLastError(error);
    return result;
}

#define DEVICE(module, name, words, index, type, has_swapchain)                                    \
    {                                                                                              \
        module, name, {                                                                            \
            0, words, on_create_device, (index) | (has_swapchain) << 7 | TYPE_##type << 8          \
        }                                                                                          \
    }

static const Export exports[] = {
    DEVICE(L"d3d10.dll", "D3D10CreateDevice", 6, 5, ID3D10Device, false),
    DEVICE(L"d3d10.dll", "D3D10CreateDeviceAndSwapChain", 8, 7, ID3D10Device, true),
    DEVICE(L"d3d10_1.dll", "D3D10CreateDevice1", 7, 6, ID3D10Device, false),
    DEVICE(L"d3d10_1.dll", "D3D10CreateDeviceAndSwapChain1", 9, 8, ID3D10Device, true),
    DEVICE(L"d3d11.dll", "D3D11CreateDevice", 10, 7, ID3D11Device, false),
    DEVICE(L"d3d11.dll", "D3D11CreateDeviceAndSwapChain", 12, 9, ID3D11Device, true),
    DEVICE(L"d3d11.dll", "D3D11On12CreateDevice", 10, 7, ID3D11Device, false),
    DEVICE(L"d3d12.dll", "D3D12CreateDevice", 4, 3, ID3D12Device, false),
    {L"dxgi.dll", "CreateDXGIFactory", {0, 2, on_create_factory}},
    {L"dxgi.dll", "CreateDXGIFactory1", {0, 2, on_create_factory}},
    {L"dxgi.dll", "CreateDXGIFactory2", {0, 3, on_create_factory}},
    {L"kernel32.dll", "CreateProcessA", {0, 10, on_create_process}},
    {L"kernel32.dll", "CreateProcessW", {0, 10, on_create_process}},
    {L"kernelbase.dll", "CreateProcessA", {0, 10, on_create_process}},
    {L"kernelbase.dll", "CreateProcessW", {0, 10, on_create_process}},
    {NULL},
};

BOOL WINAPI DllMain(HINSTANCE self, DWORD reason, void *is_exiting);
BOOL WINAPI DllMain(HINSTANCE self, DWORD reason, void *is_exiting) {
    Text disabled = {0};
    if (reason == DLL_PROCESS_ATTACH && !os_environment("GPUNAMES_DISABLE", &disabled)) {
        /* Hooks cannot be taken back, so we must stay. */
        GetModuleHandleExW(GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS | GET_MODULE_HANDLE_EX_FLAG_PIN,
                           own_path, &self);
        GetModuleFileNameW(self, own_path, OS_PATH_MAX);
        modules_start(self, exports);
    } else if (reason == DLL_PROCESS_DETACH && is_exiting) {
        report_live_objects();
    }
    text_free(&disabled);
    return TRUE;
}
