/* What the layer creates on a device to follow its GPU: timestamp queries for --gpu-time, and
 * breadcrumbs for --breadcrumbs. A breadcrumb is a pair of words in mapped memory that the GPU
 * writes as it passes a point in a command buffer, so the CPU can read them even during a hang.
 *
 * The device's queries are numbered across all of its query pools, and each has a breadcrumb with
 * the same number. Command buffers take those numbers in blocks, even if only breadcrumbs are on.
 *
 * The Device owns its GpuDevice, which backend.c creates and frees. Any thread may call these. */
#ifndef GPUNAMES_VULKAN_GPU_DEVICE_STATE_H
#define GPUNAMES_VULKAN_GPU_DEVICE_STATE_H

#include "progress/submissions.h"
#include "vulkan/gpu/features.h"

enum {
    QUERIES_PER_BLOCK = 64,
    MAX_BLOCKS = 1024,
    QUERIES_PER_POOL = 16 * QUERIES_PER_BLOCK,
    MAX_POOLS = MAX_BLOCKS * QUERIES_PER_BLOCK / QUERIES_PER_POOL,
};

/* The GPU sets `started` when it reaches the point, and `finished` when all earlier work is done.
 */
typedef struct Breadcrumb {
    uint32_t started, finished;
} Breadcrumb;

typedef struct MappedBuffer {
    VkBuffer buffer;
    VkDeviceMemory memory;
    void *bytes;
} MappedBuffer;

/* What can be done on the queues of one family. */
typedef struct FamilyAbilities {
    uint8_t untimed; /* a CaptureUntimed, or TIMED */
    bool has_breadcrumbs;
    bool resets_on_host; /* It has no commands to reset or copy queries, so the CPU does both. */
    bool has_one_queue;
} FamilyAbilities;

/* Whether the layer adds command buffers to the family's submissions. */
static inline bool family_is_instrumented(FamilyAbilities family) {
    return family.untimed == TIMED || family.has_breadcrumbs;
}

typedef struct GpuDevice {
    DeviceState base;
    /* These do not change once the device has been created. */
    Device *device;
    GpuFeatures features;
    PFN_vkSetDeviceLoaderData set_loader_data;
    PFN_vkGetCalibratedTimestampsEXT get_calibrated; /* or NULL */
    double ns_per_tick;
    FamilyAbilities families[MAX_QUEUE_FAMILIES];
    MappedBuffer breadcrumbs; /* a Breadcrumb for each query */

    OsLock lock; /* guards the pools and the account of the blocks */
    VkQueryPool pools[MAX_POOLS];
    uint16_t free_blocks[MAX_BLOCKS];
    /* A block is held by its command buffer, and by submissions that have yet to read it. */
    uint32_t holders[MAX_BLOCKS];
    uint32_t free_count;
    uint32_t fresh_count; /* Blocks from this number on have never been used. */

    OsLock host_lock; /* keeps one thread from resetting a query while another reads it */
    uint32_t host_resets[MAX_BLOCKS]; /* how often the CPU has reset queries of each block */

    OsLock semaphore_lock; /* keeps a semaphore from being destroyed while its value is read */
} GpuDevice;

/* Fills in all but `base` of a zeroed GpuDevice. Call it between own_calls_begin() and _end(). */
void gpu_device_init(GpuDevice *gpu, Device *device, const GpuFeatures *features,
                     PFN_vkSetDeviceLoaderData set_loader_data);
/* Destroys the query pools and the breadcrumbs. Nothing may be using them. */
void gpu_device_destroy_objects(GpuDevice *gpu);

/* Returns the first query of a block that the caller now holds, or -1 if there are no more. */
int32_t query_block_take(GpuDevice *gpu);
/* These take any query of the block. It is free again once every take and hold is returned. */
void query_block_hold(GpuDevice *gpu, uint32_t query);
void query_block_return(GpuDevice *gpu, uint32_t query);

/* A pool of timestamp queries, or VK_NULL_HANDLE on failure. The caller destroys it. */
VkQueryPool query_pool_create(const Device *device, uint32_t count);

/* The query's index within that pool is `query % QUERIES_PER_POOL`. */
static inline VkQueryPool query_pool_of(const GpuDevice *gpu, uint32_t query) {
    return gpu->pools[query / QUERIES_PER_POOL];
}

/* The buffer is zeroed and host-coherent. False on failure, with nothing left to destroy. */
bool mapped_buffer_create(const GpuDevice *gpu, MappedBuffer *mapped, VkDeviceSize size);
void mapped_buffer_destroy(const Device *device, MappedBuffer *mapped);

/* Records vkCmdFillBuffer between two barriers, so that the fill comes after all earlier commands
 * have finished and before any later one starts. It is not allowed inside a render pass. */
void buffer_fill_in_order(const Device *device, VkCommandBuffer commands, VkBuffer buffer,
                          VkDeviceSize offset, VkDeviceSize size, uint32_t value);

#endif
