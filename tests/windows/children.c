/* Ways to a device that lead through another process, or past the hooks. */
#include "d3d.h"

#include <shellapi.h>
#include <stdbool.h>

static BOOL start(const char *way, char *self, char *words, PROCESS_INFORMATION *child) {
    char line[1024];
    snprintf(line, sizeof line, "\"%s\" %s", self, words);
    STARTUPINFOA startup = {.cb = sizeof startup};
    HANDLE token;
    if (strcmp(way, "shell") == 0) {
        SHELLEXECUTEINFOA how = {.cbSize = sizeof how,
                                 .fMask = SEE_MASK_NOCLOSEPROCESS,
                                 .lpFile = self,
                                 .lpParameters = words};
        EXPECT(ShellExecuteExA(&how));
        return (child->hProcess = how.hProcess) != NULL;
    }
    if (strcmp(way, "as_user") == 0)
        return OpenProcessToken(GetCurrentProcess(), TOKEN_ALL_ACCESS, &token) &&
               CreateProcessAsUserA(token, NULL, line, NULL, NULL, FALSE, 0, NULL, NULL, &startup,
                                    child);
    if (strcmp(way, "without_settings") == 0)
        EXPECT(SetEnvironmentVariableA("GPUNAMES_OUTPUT", NULL));
    /* By name, as .NET, Go and ctypes find it. */
    __typeof__(CreateProcessA) *create =
        (__typeof__(CreateProcessA) *)load_function("kernel32.dll", "CreateProcessA");
    bool suspends = strcmp(way, "suspended") == 0;
    return create(NULL, line, NULL, NULL, FALSE, suspends ? CREATE_SUSPENDED : 0, NULL, NULL,
                  &startup, child) &&
           (!suspends || ResumeThread(child->hThread) == 1);
}

/* Starts itself in each of the ways that its arguments name, to leak a buffer with that name. */
SCENARIO(starts_children) {
    char self[MAX_PATH];
    GetModuleFileNameA(NULL, self, sizeof self);
    for (char **way = arguments; *way; way++) {
        char words[64];
        snprintf(words, sizeof words, "%s forgets %s", api->version, *way);
        PROCESS_INFORMATION child = {0};
        EXPECT(start(*way, self, words, &child));
        WaitForSingleObject(child.hProcess, INFINITE);
    }
}

SCENARIO(forgets) {
    named(api->make_buffer(16), arguments[0]);
}

/* Wine's d3d11.dll has an export for its own d3d10core.dll, which is not hooked. */
SCENARIO(device_past_the_hooks) {
    typedef HRESULT WINAPI Create(void *, void *, UINT, const D3D_FEATURE_LEVEL *, UINT, void **);
    const D3D_FEATURE_LEVEL level = D3D_FEATURE_LEVEL_10_0;
    IDXGIFactory *factory;
    IDXGIAdapter *adapter;
    CHECK(CreateDXGIFactory(&IID_IDXGIFactory, (void **)&factory));
    CHECK(IDXGIFactory_EnumAdapters(factory, 0, &adapter));
    release(device);
    CHECK(((Create *)load_function("d3d11.dll", "D3D11CoreCreateDevice"))(factory, adapter, 0,
                                                                          &level, 1, &device));
    release(api->make_buffer(16));
}
