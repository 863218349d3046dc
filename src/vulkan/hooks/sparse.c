/* Follows vkQueueBindSparse. A binding counts from the call, not from when the queue does it. */
#include "track/memory/sparse.h"
#include "vulkan/debug_utils/own_calls.h"
#include "vulkan/frames/boundaries.h"
#include "vulkan/owner.h"

enum {
    MOST_ASPECTS = 8,
    /* A block's place in a subresource has this many bits for each of x, y and z. */
    COORDINATE_BITS = 14,
};

/* The sparse blocks of an image. */
typedef struct Blocks {
    uint64_t size;
    uint32_t aspect_count;
    VkSparseImageMemoryRequirements aspects[MOST_ASPECTS];
} Blocks;

static TrackedObject *memory_of(const Device *device, VkDeviceMemory memory) {
    return memory ? owned_object(&device->owner, TYPE_VkDeviceMemory, HANDLE_BITS(memory)) : NULL;
}

static void bind_ranges(Device *device, uint16_t type, uint64_t handle, uint32_t count,
                        const VkSparseMemoryBind *binds) {
    TrackedObject *resource = owned_object(&device->owner, type, handle);
    if (!resource || !binds)
        return;
    SparseEdit edit;
    os_lock(&device->sparse_lock);
    sparse_begin(&edit, resource);
    for (const VkSparseMemoryBind *bind = binds; bind < binds + count; bind++)
        sparse_bind(
            &edit, memory_of(device, bind->memory),
            (CaptureSparseRange){.offset = bind->memoryOffset,
                                 .size = bind->size,
                                 .subresource = bind->flags & VK_SPARSE_MEMORY_BIND_METADATA_BIT,
                                 .position = bind->resourceOffset});
    sparse_end(&edit);
    os_unlock(&device->sparse_lock);
}

static Blocks blocks_of(const Device *device, VkImage image) {
    Blocks blocks = {0};
    VkMemoryRequirements requirements = {0};
    TrackerThread *thread = own_calls_begin();
    device->next.vkGetImageMemoryRequirements(device->handle, image, &requirements);
    blocks.size = requirements.alignment;
    PFN_vkGetImageSparseMemoryRequirements get = device->next.vkGetImageSparseMemoryRequirements;
    get(device->handle, image, &blocks.aspect_count, NULL);
    blocks.aspect_count = blocks.aspect_count < MOST_ASPECTS ? blocks.aspect_count : MOST_ASPECTS;
    get(device->handle, image, &blocks.aspect_count, blocks.aspects);
    own_calls_end(thread);
    return blocks;
}

static uint64_t blocks_across(uint32_t texels, uint32_t granularity) {
    return ((uint64_t)texels + granularity - 1) / granularity;
}

/* A region takes its blocks from the memory in the order of x, y and z, so each row is one range.
 * Returns false if the region's blocks are not known. */
static bool bind_region(SparseEdit *edit, TrackedObject *memory, const Blocks *blocks,
                        const VkSparseImageMemoryBind *bind) {
    uint32_t aspect = 0;
    while (aspect < blocks->aspect_count &&
           !(blocks->aspects[aspect].formatProperties.aspectMask & bind->subresource.aspectMask))
        aspect++;
    if (aspect == blocks->aspect_count)
        return false;
    VkExtent3D block = blocks->aspects[aspect].formatProperties.imageGranularity;
    if (!block.width || !block.height || !block.depth)
        return false;
    uint64_t columns = blocks_across(bind->extent.width, block.width);
    uint64_t rows = blocks_across(bind->extent.height, block.height);
    uint64_t slices = blocks_across(bind->extent.depth, block.depth);
    if ((columns | rows | slices) >> COORDINATE_BITS)
        return false;
    CaptureSparseRange range = {.offset = bind->memoryOffset,
                                .size = columns * blocks->size,
                                .subresource = (uint64_t)(aspect + 1) << 56 |
                                               (uint64_t)bind->subresource.mipLevel << 32 |
                                               bind->subresource.arrayLayer};
    for (uint64_t row = 0; row < rows * slices; row++, range.offset += range.size) {
        uint64_t x = (uint32_t)bind->offset.x / block.width;
        uint64_t y = (uint32_t)bind->offset.y / block.height + row % rows;
        uint64_t z = (uint32_t)bind->offset.z / block.depth + row / rows;
        range.position = ((z << COORDINATE_BITS | y) << COORDINATE_BITS | x) * blocks->size;
        sparse_bind(edit, memory, range);
    }
    return true;
}

static void bind_regions(Device *device, const VkSparseImageMemoryBindInfo *info) {
    TrackedObject *image = owned_object(&device->owner, TYPE_VkImage, HANDLE_BITS(info->image));
    if (!image || !info->pBinds)
        return;
    /* An image has no size where asking for its memory requirements may be invalid. */
    Blocks blocks =
        image->object.flags & CAPTURE_OBJECT_SIZED ? blocks_of(device, info->image) : (Blocks){0};
    SparseEdit edit;
    os_lock(&device->sparse_lock);
    sparse_begin(&edit, image);
    for (uint32_t i = 0; i < info->bindCount; i++)
        if (!bind_region(&edit, memory_of(device, info->pBinds[i].memory), &blocks,
                         &info->pBinds[i]))
            edit.head.horizon_ticks = UINT64_MAX;
    sparse_end(&edit);
    os_unlock(&device->sparse_lock);
}

/* In a device group each device has bindings of its own, and only the first one's are followed. */
static void follow_batch(Device *device, const VkBindSparseInfo *batch) {
    const VkDeviceGroupBindSparseInfo *group =
        chain_find(batch->pNext, VK_STRUCTURE_TYPE_DEVICE_GROUP_BIND_SPARSE_INFO);
    if (group && group->resourceDeviceIndex)
        return;
    for (uint32_t i = 0; batch->pBufferBinds && i < batch->bufferBindCount; i++) {
        const VkSparseBufferMemoryBindInfo *info = &batch->pBufferBinds[i];
        bind_ranges(device, TYPE_VkBuffer, HANDLE_BITS(info->buffer), info->bindCount,
                    info->pBinds);
    }
    for (uint32_t i = 0; batch->pImageOpaqueBinds && i < batch->imageOpaqueBindCount; i++) {
        const VkSparseImageOpaqueMemoryBindInfo *info = &batch->pImageOpaqueBinds[i];
        bind_ranges(device, TYPE_VkImage, HANDLE_BITS(info->image), info->bindCount, info->pBinds);
    }
    for (uint32_t i = 0; batch->pImageBinds && i < batch->imageBindCount; i++)
        bind_regions(device, &batch->pImageBinds[i]);
}

VkResult on_vkQueueBindSparse(Device *owner, PFN_vkQueueBindSparse next, VkQueue queue,
                              uint32_t bindInfoCount, const VkBindSparseInfo *pBindInfo,
                              VkFence fence) {
    /* Once the queue has signalled, another thread may destroy the resources. */
    for (uint32_t i = 0; pBindInfo && i < bindInfoCount; i++)
        follow_batch(owner, &pBindInfo[i]);
    return boundaries_bind_sparse(owner, next, queue, bindInfoCount, pBindInfo, fence);
}
