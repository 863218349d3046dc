#include "d3d/resources.h"
#include "d3d/formats.h"

static void set_size(ObjectInfo *info, uint64_t size) {
    info->size = size;
    info->flags |= size ? CAPTURE_OBJECT_SIZED : 0;
}

static void set_texture(ObjectInfo *info, CaptureShape *shape, CaptureShape found,
                        DXGI_FORMAT format, UINT usage) {
    *shape = found;
    /* A request for no mip levels asks for all of them. */
    for (uint32_t side = found.width | found.height | found.depth; side && !found.mip_levels;
         side /= 2)
        shape->mip_levels++;
    info->format = (uint32_t)format;
    info->usage = usage;
    set_size(info, formats_packed_size(format, shape));
}

static HeapUse note_traits(ObjectInfo *info, D3D11_USAGE usage, UINT access, UINT misc_flags) {
    info->flags |= usage == D3D11_USAGE_STAGING ? CAPTURE_OBJECT_STAGING : 0;
    info->flags |= misc_flags & D3D11_RESOURCE_MISC_TILED ? CAPTURE_OBJECT_SPARSE : 0;
    if (usage != D3D11_USAGE_STAGING && usage != D3D11_USAGE_DYNAMIC)
        return HEAP_LOCAL;
    return access & D3D11_CPU_ACCESS_READ ? HEAP_READBACK : HEAP_UPLOAD;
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

static void describe_resource_12(const D3D12_RESOURCE_DESC *resource, ObjectInfo *info,
                                 CaptureShape *shape) {
    bool is_volume = resource->Dimension == D3D12_RESOURCE_DIMENSION_TEXTURE3D;
    info->usage = resource->Flags;
    if (resource->Dimension == D3D12_RESOURCE_DIMENSION_BUFFER) {
        set_size(info, resource->Width);
        return;
    }
    info->flags |= CAPTURE_OBJECT_TEXTURE;
    set_texture(info, shape,
                (CaptureShape){.width = (uint32_t)resource->Width,
                               .height = resource->Height,
                               .depth = is_volume ? resource->DepthOrArraySize : 1U,
                               .layers = is_volume ? 1U : resource->DepthOrArraySize,
                               .mip_levels = resource->MipLevels,
                               .samples = resource->SampleDesc.Count},
                resource->Format, resource->Flags);
}

HeapUse resources_heap_use(const D3D12_HEAP_PROPERTIES *heap) {
    if (!heap)
        return HEAP_LOCAL;
    bool is_custom =
        heap->Type == D3D12_HEAP_TYPE_CUSTOM && heap->MemoryPoolPreference == D3D12_MEMORY_POOL_L0;
    if (heap->Type == D3D12_HEAP_TYPE_UPLOAD ||
        (is_custom && heap->CPUPageProperty == D3D12_CPU_PAGE_PROPERTY_WRITE_COMBINE))
        return HEAP_UPLOAD;
    if (heap->Type == D3D12_HEAP_TYPE_READBACK ||
        (is_custom && heap->CPUPageProperty == D3D12_CPU_PAGE_PROPERTY_WRITE_BACK))
        return HEAP_READBACK;
    return HEAP_LOCAL;
}

HeapUse resources_read_description(const void *description, Type type, ObjectInfo *info,
                                   CaptureShape *shape) {
    const Description *found = description;
    HeapUse use = HEAP_LOCAL;
    if (type == TYPE_ID3D10Buffer || type == TYPE_ID3D11Buffer) {
        info->usage = found->buffer.BindFlags;
        set_size(info, found->buffer.ByteWidth);
        use = note_traits(info, found->buffer.Usage, found->buffer.CPUAccessFlags,
                          found->buffer.MiscFlags);
    } else if (type == TYPE_ID3D10Texture1D || type == TYPE_ID3D11Texture1D) {
        set_texture(info, shape,
                    (CaptureShape){.width = found->line.Width,
                                   .height = 1,
                                   .depth = 1,
                                   .layers = found->line.ArraySize,
                                   .mip_levels = found->line.MipLevels,
                                   .samples = 1},
                    found->line.Format, found->line.BindFlags);
        use = note_traits(info, found->line.Usage, found->line.CPUAccessFlags, 0);
    } else if (type == TYPE_ID3D10Texture2D || type == TYPE_ID3D11Texture2D) {
        set_texture(info, shape,
                    (CaptureShape){.width = found->plane.Width,
                                   .height = found->plane.Height,
                                   .depth = 1,
                                   .layers = found->plane.ArraySize,
                                   .mip_levels = found->plane.MipLevels,
                                   .samples = found->plane.SampleDesc.Count},
                    found->plane.Format, found->plane.BindFlags);
        use = note_traits(info, found->plane.Usage, found->plane.CPUAccessFlags,
                          found->plane.MiscFlags);
    } else if (type == TYPE_ID3D10Texture3D || type == TYPE_ID3D11Texture3D) {
        set_texture(info, shape,
                    (CaptureShape){.width = found->volume.Width,
                                   .height = found->volume.Height,
                                   .depth = found->volume.Depth,
                                   .layers = 1,
                                   .mip_levels = found->volume.MipLevels,
                                   .samples = 1},
                    found->volume.Format, found->volume.BindFlags);
        use = note_traits(info, found->volume.Usage, found->volume.CPUAccessFlags,
                          found->volume.MiscFlags);
    } else if (type == TYPE_ID3D12Resource) {
        describe_resource_12(&found->resource, info, shape);
    } else if (type == TYPE_ID3D12Heap) {
        set_size(info, found->heap.SizeInBytes);
        use = resources_heap_use(&found->heap.Properties);
        info->flags |= use != HEAP_LOCAL ? CAPTURE_OBJECT_STAGING : 0;
    } else if (type == TYPE_IDXGISwapChain) {
        const DXGI_MODE_DESC *mode = &found->swapchain.BufferDesc;
        *shape = (CaptureShape){.width = mode->Width,
                                .height = mode->Height,
                                .depth = 1,
                                .layers = 1,
                                .mip_levels = 1,
                                .samples = found->swapchain.SampleDesc.Count};
        info->format = (uint32_t)mode->Format;
    }
    return use;
}

/* The slot of GetDesc, or 0 for a type whose description is not read. */
static size_t description_slot(Type type) {
    switch (type) {
    case TYPE_ID3D10Buffer:
    case TYPE_ID3D10Texture1D:
    case TYPE_ID3D10Texture2D:
    case TYPE_ID3D10Texture3D:
        return SLOT(ID3D10Buffer, GetDesc);
    case TYPE_ID3D11Buffer:
    case TYPE_ID3D11Texture1D:
    case TYPE_ID3D11Texture2D:
    case TYPE_ID3D11Texture3D:
        return SLOT(ID3D11Buffer, GetDesc);
    case TYPE_ID3D12Resource:
        return SLOT(ID3D12Resource, GetDesc);
    case TYPE_ID3D12Heap:
        return SLOT(ID3D12Heap, GetDesc);
    case TYPE_IDXGISwapChain:
        return SLOT(IDXGISwapChain, GetDesc);
    default:
        return 0;
    }
}

HeapUse resources_describe(void *self, Type type, ObjectInfo *info, CaptureShape *shape) {
    size_t slot = description_slot(type);
    if (!slot)
        return HEAP_LOCAL;
    Description found = get_description(self, slot);
    return resources_read_description(&found, type, info, shape);
}

uint64_t resources_device_size(ID3D12Device *device, ID3D12Resource *resource) {
    enum {
        FEEDBACK_MIN_MIP = 189,
        FEEDBACK_MIP_REGION_USED = 190
    };
    Function ask = com_method(device, SLOT(ID3D12Device, GetResourceAllocationInfo));
    D3D12_RESOURCE_DESC description =
        get_description(resource, SLOT(ID3D12Resource, GetDesc)).resource;
    /* This description lacks the mip region of a sampler feedback map, and so is not valid. */
    if (!ask || (int)description.Format == FEEDBACK_MIN_MIP ||
        (int)description.Format == FEEDBACK_MIP_REGION_USED)
        return 0;
    D3D12_RESOURCE_ALLOCATION_INFO needs = {0};
    ((void(WINAPI *)(void *, void *, UINT, UINT, const void *))ask)(device, &needs, 0, 1,
                                                                    &description);
    return needs.SizeInBytes == UINT64_MAX ? 0 : needs.SizeInBytes;
}
