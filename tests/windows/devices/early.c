/* A DLL that makes its device, or only finds the function for it, while it is being loaded. Copied
 * to mscoree.dll, it also stands in for the .NET runtime. */
#include <d3d11.h>
#include <stdlib.h>
#include <string.h>

static PFN_D3D11_CREATE_DEVICE create = D3D11CreateDevice;
static ID3D11Device *device;

static void make_device(void) {
    if (!device && FAILED(create(NULL, D3D_DRIVER_TYPE_HARDWARE, NULL, 0, NULL, 0,
                                 D3D11_SDK_VERSION, &device, NULL, NULL)))
        exit(1);
}

__attribute__((constructor)) static void load(void) {
    if (strstr(GetCommandLineA(), " function"))
        create = (PFN_D3D11_CREATE_DEVICE)(void (*)(void))GetProcAddress(LoadLibraryA("d3d11.dll"),
                                                                         "D3D11CreateDevice");
    if (strstr(GetCommandLineA(), " device"))
        make_device();
}

__declspec(dllexport) int early_run(void);

int early_run(void) {
    D3D11_BUFFER_DESC description = {.ByteWidth = 16, .BindFlags = D3D11_BIND_VERTEX_BUFFER};
    ID3D11Buffer *buffer;
    make_device();
    return FAILED(ID3D11Device_CreateBuffer(device, &description, NULL, &buffer)) ||
           FAILED(ID3D11Buffer_SetPrivateData(buffer, &WKPDID_D3DDebugObjectName, 4, "seen"));
}

/* NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp): Windows calls it so. */
__declspec(dllexport) void _CorExeMain(void);

void _CorExeMain(void) {
    ExitProcess((UINT)early_run());
}
/* NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */
