#include "d3d/resources.h"
#include "d3d/formats.h"

static void set_size(ObjectInfo *info, uint64_t size) {
    info->size = size;
    info->flags |= size ? CAPTURE_OBJECT_SIZED : 0;
}

static void set_texture(ObjectInfo *info, CaptureShape *shape, CaptureShape found,
                        DXGI_FORMAT format, UINT usage) {
    *shape = found;
    info->format = (uint32_t)format;
    info->usage = usage;
    set_size(info, formats_packed_size(format, shape));
}

static void note_tiling(ObjectInfo *info, UINT misc_flags) {
    info->flags |= misc_flags & D3D11_RESOURCE_MISC_TILED ? CAPTURE_OBJECT_SPARSE : 0;
}

/* Direct3D 10 and 11 share these descriptions, but for a field at the end of a buffer's. */
typedef union Description {
    D3D11_BUFFER_DESC buffer;
    D3D11_TEXTURE1D_DESC line;
    D3D11_TEXTURE2D_DESC plane;
    D3D11_TEXTURE3D_DESC volume;
    D3D12_RESOURCE_DESC resource;
    D3D12_HEAP_DESC heap;
    DXGI_SWAP_CHAIN_DESC swapchain;
} Description;

/* Calls GetDesc. A version that returns the description writes it through a hidden argument, so all
 * versions are called alike. */
static Description get_description(void *self, size_t slot) {
    Description description;
    memset(&description, 0, sizeof description);
    ((void(WINAPI *)(void *, Description *))com_method(self, slot))(self, &description);
    return description;
}

static void describe_resource_12(void *self, ObjectInfo *info, CaptureShape *shape) {
    D3D12_RESOURCE_DESC resource = get_description(self, SLOT(ID3D12Resource, GetDesc)).resource;
    bool is_volume = resource.Dimension == D3D12_RESOURCE_DIMENSION_TEXTURE3D;
    info->usage = resource.Flags;
    if (resource.Dimension == D3D12_RESOURCE_DIMENSION_BUFFER)
        set_size(info, resource.Width);
    else
        set_texture(info, shape,
                    (CaptureShape){.width = (uint32_t)resource.Width,
                                   .height = resource.Height,
                                   .depth = is_volume ? resource.DepthOrArraySize : 1U,
                                   .layers = is_volume ? 1U : resource.DepthOrArraySize,
                                   .mip_levels = resource.MipLevels,
                                   .samples = resource.SampleDesc.Count},
                    resource.Format, resource.Flags);
}

void resources_describe(void *self, Type type, ObjectInfo *info, CaptureShape *shape) {
    Description found;
    const size_t slot = SLOT(ID3D11Buffer, GetDesc);
    /* Direct3D 10's resources have Map and Unmap before GetDesc, so its slot differs. */
    const size_t slot_10 = SLOT(ID3D10Buffer, GetDesc);
    if (type == TYPE_ID3D10Buffer || type == TYPE_ID3D11Buffer) {
        found = get_description(self, type == TYPE_ID3D10Buffer ? slot_10 : slot);
        info->usage = found.buffer.BindFlags;
        set_size(info, found.buffer.ByteWidth);
        note_tiling(info, found.buffer.MiscFlags);
    } else if (type == TYPE_ID3D10Texture1D || type == TYPE_ID3D11Texture1D) {
        found = get_description(self, type == TYPE_ID3D10Texture1D ? slot_10 : slot);
        set_texture(info, shape,
                    (CaptureShape){.width = found.line.Width,
                                   .height = 1,
                                   .depth = 1,
                                   .layers = found.line.ArraySize,
                                   .mip_levels = found.line.MipLevels,
                                   .samples = 1},
                    found.line.Format, found.line.BindFlags);
    } else if (type == TYPE_ID3D10Texture2D || type == TYPE_ID3D11Texture2D) {
        found = get_description(self, type == TYPE_ID3D10Texture2D ? slot_10 : slot);
        set_texture(info, shape,
                    (CaptureShape){.width = found.plane.Width,
                                   .height = found.plane.Height,
                                   .depth = 1,
                                   .layers = found.plane.ArraySize,
                                   .mip_levels = found.plane.MipLevels,
                                   .samples = found.plane.SampleDesc.Count},
                    found.plane.Format, found.plane.BindFlags);
        note_tiling(info, found.plane.MiscFlags);
    } else if (type == TYPE_ID3D10Texture3D || type == TYPE_ID3D11Texture3D) {
        found = get_description(self, type == TYPE_ID3D10Texture3D ? slot_10 : slot);
        set_texture(info, shape,
                    (CaptureShape){.width = found.volume.Width,
                                   .height = found.volume.Height,
                                   .depth = found.volume.Depth,
                                   .layers = 1,
                                   .mip_levels = found.volume.MipLevels,
                                   .samples = 1},
                    found.volume.Format, found.volume.BindFlags);
        note_tiling(info, found.volume.MiscFlags);
    } else if (type == TYPE_ID3D12Resource) {
        describe_resource_12(self, info, shape);
    } else if (type == TYPE_ID3D12Heap) {
        set_size(info, get_description(self, SLOT(ID3D12Heap, GetDesc)).heap.SizeInBytes);
    } else if (type == TYPE_IDXGISwapChain) {
        found = get_description(self, SLOT(IDXGISwapChain, GetDesc));
        const DXGI_MODE_DESC *mode = &found.swapchain.BufferDesc;
        *shape = (CaptureShape){.width = mode->Width,
                                .height = mode->Height,
                                .depth = 1,
                                .layers = 1,
                                .mip_levels = 1,
                                .samples = found.swapchain.SampleDesc.Count};
        info->format = (uint32_t)mode->Format;
    }
}
