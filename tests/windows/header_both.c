/* The header from C, with both APIs in one file. It is only compiled. */
#include <d3d12.h>
#include <vulkan/vulkan_core.h>

#include <gpunames.h>

void label_both(VkDevice device, VkQueue queue, ID3D12CommandQueue *other);

void label_both(VkDevice device, VkQueue queue, ID3D12CommandQueue *other) {
    GPUNAMES_TAG(device, queue, 1, "tag", 3);
    GPUNAMES_TAG(NULL, other, 1, "tag", 3);
    GPUNAMES_FRAME(other);
    GPUNAMES_SCOPE(queue, "Vulkan");
    GPUNAMES_SCOPE(other, "Direct3D");
}
