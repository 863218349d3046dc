/* A DLL that the program imports, and that is therefore shut down after the hooks. Only then does
 * it release its device, to which a released buffer is still bound. With HOST it is the program. */
#include <d3d11.h>
#include <stdio.h>

#ifdef HOST
int engine_start(void);

int main(void) {
    return engine_start();
}
#else
static ID3D11Device *device;
static ID3D11DeviceContext *context;

__declspec(dllexport) int engine_start(void);

int engine_start(void) {
    D3D11_BUFFER_DESC description = {.ByteWidth = 16, .BindFlags = D3D11_BIND_CONSTANT_BUFFER};
    ID3D11Buffer *buffer;
    if (FAILED(D3D11CreateDevice(NULL, D3D_DRIVER_TYPE_HARDWARE, NULL, 0, NULL, 0,
                                 D3D11_SDK_VERSION, &device, NULL, &context)) ||
        FAILED(ID3D11Device_CreateBuffer(device, &description, NULL, &buffer)))
        return 1;
    ID3D11DeviceContext_VSSetConstantBuffers(context, 0, 1, &buffer);
    return (int)ID3D11Buffer_Release(buffer);
}

__attribute__((destructor)) static void engine_stop(void) {
    ID3D11DeviceContext_Release(context);
    printf("device %lu\n", ID3D11Device_Release(device));
    fflush(stdout);
}
#endif
