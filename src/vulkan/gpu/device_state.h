/* A device's means of following the GPU: timestamps for --gpu-time, and words in mapped memory for
 * --breadcrumbs. They come in slots, each with one query and one crumb. */
#ifndef GPUNAMES_VULKAN_GPU_DEVICE_STATE_H
#define GPUNAMES_VULKAN_GPU_DEVICE_STATE_H

#include "progress/backend.h"
#include "vulkan/gpu/features.h"

enum {
    SLOTS_PER_BLOCK = 64,
    MAX_BLOCKS = 1024,
    SLOTS_PER_POOL = 16 * SLOTS_PER_BLOCK,
    MAX_POOLS = MAX_BLOCKS * SLOTS_PER_BLOCK / SLOTS_PER_POOL,
};

/* Both are 0 until the GPU has come that far. */
typedef struct Crumb {
    uint32_t started, finished;
} Crumb;

typedef struct MappedBuffer {
    VkBuffer buffer;
    VkDeviceMemory memory;
    void *bytes;
} MappedBuffer;

/* What can be done on the queues of one family. */
typedef struct FamilyProbes {
    uint8_t untimed; /* a CaptureUntimed, or TIMED */
    bool has_crumbs;
    bool resets_on_host; /* and reads there: it has no commands for queries */
    bool has_one_queue;
} FamilyProbes;

/* Whether its batches get command buffers of ours. */
static inline bool family_is_probed(FamilyProbes family) {
    return family.untimed == TIMED || family.has_crumbs;
}

typedef struct Probes {
    Device *device;
    GpuFeatures features;
    PFN_vkSetDeviceLoaderData set_loader_data;
    PFN_vkGetCalibratedTimestampsEXT get_calibrated; /* or NULL */
    double ns_per_tick;
    FamilyProbes families[MAX_QUEUE_FAMILIES];
    MappedBuffer crumbs; /* one for each slot */

    OsLock lock; /* for what follows up to the next gap, and the runways' lists */
    VkQueryPool pools[MAX_POOLS];
    uint16_t free_blocks[MAX_BLOCKS];
    uint32_t holders[MAX_BLOCKS]; /* its command buffer, and flights that are still to read it */
    uint32_t free_count, fresh_count;
    struct Runway *runways;

    OsLock collect_lock; /* held by whoever retires flights or reports on them */
    OsLock host_lock;    /* a query must not be reset on the host while another thread reads it */
    uint32_t host_resets[MAX_BLOCKS];
    OsLock semaphore_lock; /* keeps a semaphore from being destroyed while we ask for its value */
    OsLock watcher_lock;
    OsWorker *watcher;
    uint32_t watcher_is_idle, watcher_is_awake, quiet_polls;
    uint64_t polled_ns;
    _Alignas(8) uint64_t alive_ns; /* a submission that began then has succeeded */
} Probes;

/* Sets device->probes if the settings ask for any. */
void probes_start(Device *device, const GpuFeatures *features,
                  PFN_vkSetDeviceLoaderData set_loader_data);
/* Collects what is left and ends the watcher; with `destroys`, also our Vulkan objects. */
void probes_stop(Device *device, bool destroys);
/* After the device's command buffers have been released. */
void probes_free(Device *device);

/* Returns the block's first slot, or -1 when there are no more. Thread-safe. */
int32_t probes_take_block(Probes *probes);
/* The slot's block is free again when it has been returned as often as it was taken and held. */
void probes_hold_block(Probes *probes, uint32_t slot);
void probes_return_block(Probes *probes, uint32_t slot);

/* Zeroed and coherent. False on failure, with nothing left to destroy. */
bool mapped_buffer_create(const Probes *probes, MappedBuffer *mapped, VkDeviceSize size);
void mapped_buffer_destroy(const Device *device, MappedBuffer *mapped);
/* Null on failure. */
VkQueryPool probes_create_queries(const Device *device, uint32_t count);

/* Fills the words in order with the commands around it: all before has then finished, and nothing
 * after starts until they are written. Not inside a render pass. */
void probes_write_in_order(const Device *device, VkCommandBuffer commands, VkBuffer buffer,
                           VkDeviceSize offset, VkDeviceSize size, uint32_t value);

static inline VkQueryPool probes_pool_of(const Probes *probes, uint32_t slot) {
    return probes->pools[slot / SLOTS_PER_POOL];
}

#endif
