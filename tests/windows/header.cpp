// The header from C++, with both APIs in one file.
#include <d3d11.h>
#include <vulkan/vulkan_core.h>

#include <gpunames.h>

void name_vulkan(VkDevice device, VkBuffer buffer);

void name_vulkan(VkDevice device, VkBuffer buffer) {
    GPUNAMES_NAME(device, buffer, "only compiled");
    GPUNAMES_TAG(device, buffer, 1, "tag", 3);
}

int main() {
    ID3D11Device *device;
    ID3D11Buffer *buffer;
    D3D11_BUFFER_DESC description = {16, D3D11_USAGE_DEFAULT, D3D11_BIND_VERTEX_BUFFER};
    if (FAILED(D3D11CreateDevice(nullptr, D3D_DRIVER_TYPE_HARDWARE, nullptr, 0, nullptr, 0,
                                 D3D11_SDK_VERSION, &device, nullptr, nullptr)) ||
        FAILED(device->CreateBuffer(&description, nullptr, &buffer)))
        return 1;
    GPUNAMES_NAME(device, buffer, "from C%s", "++");
    GPUNAMES_NAME(nullptr, device, "a literal");
    GPUNAMES_TAG(device, buffer, 1, "tag", 3);
    ID3D11DeviceContext *context;
    device->GetImmediateContext(&context);
    { GPUNAMES_SCOPE(context, "Scope %d", 1); }
    context->Release();
    buffer->Release();
    return static_cast<int>(device->Release());
}
