#include "vulkan/gpu/device_state.h"
#include "base/say.h"
#include "vulkan/debug_utils/own_calls.h"
#include "vulkan/gpu/submissions.h"
#include "progress/watchdog.h"

#include <stdlib.h>

#define QUERY_COMMANDS (VK_QUEUE_GRAPHICS_BIT | VK_QUEUE_COMPUTE_BIT)
#define TIMESTAMP_COMMANDS                                                                         \
    (QUERY_COMMANDS | VK_QUEUE_TRANSFER_BIT | 0x60 /* video */ | VK_QUEUE_OPTICAL_FLOW_BIT_NV)

/* 0 for memory that will not do. AMD's GPUs keep a write in their own cache during a hang, unless
 * the memory is device-coherent. The host polls it, and its own memory outlasts a lost device. */
static unsigned rate_memory(const Probes *probes, VkMemoryPropertyFlags flags) {
    const VkMemoryPropertyFlags needed =
        VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT | VK_MEMORY_PROPERTY_HOST_COHERENT_BIT;
    bool is_device_coherent = flags & VK_MEMORY_PROPERTY_DEVICE_COHERENT_BIT_AMD;
    if ((flags & needed) != needed || (is_device_coherent && !probes->features.has_coherent_memory))
        return 0;
    return 1 + (is_device_coherent ? 4 : 0) + (flags & VK_MEMORY_PROPERTY_HOST_CACHED_BIT ? 2 : 0) +
           !(flags & VK_MEMORY_PROPERTY_DEVICE_LOCAL_BIT);
}

static uint32_t find_memory_type(const Probes *probes, uint32_t allowed) {
    const VkPhysicalDeviceMemoryProperties *memory = &probes->device->memory;
    uint32_t best = UINT32_MAX;
    unsigned best_rating = 0;
    for (uint32_t i = 0; i < memory->memoryTypeCount; i++) {
        unsigned rating = rate_memory(probes, memory->memoryTypes[i].propertyFlags);
        if (allowed >> i & 1 && rating > best_rating) {
            best = i;
            best_rating = rating;
        }
    }
    return best;
}

bool mapped_buffer_create(const Probes *probes, MappedBuffer *mapped, VkDeviceSize size) {
    const Device *device = probes->device;
    uint32_t families[MAX_QUEUE_FAMILIES];
    VkBufferCreateInfo info = {VK_STRUCTURE_TYPE_BUFFER_CREATE_INFO, .size = size,
                               .usage = VK_BUFFER_USAGE_TRANSFER_DST_BIT,
                               .pQueueFamilyIndices = families};
    for (uint32_t family = 0; family < MAX_QUEUE_FAMILIES; family++)
        if (probes->features.queue_counts[family])
            families[info.queueFamilyIndexCount++] = family;
    info.sharingMode =
        info.queueFamilyIndexCount > 1 ? VK_SHARING_MODE_CONCURRENT : VK_SHARING_MODE_EXCLUSIVE;
    *mapped = (MappedBuffer){0};
    VkBuffer buffer;
    if (device->next.vkCreateBuffer(device->handle, &info, NULL, &buffer) != VK_SUCCESS)
        return false;
    mapped->buffer = buffer;
    VkMemoryRequirements needs;
    device->next.vkGetBufferMemoryRequirements(device->handle, buffer, &needs);
    VkMemoryAllocateInfo allocation = {VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_INFO, NULL, needs.size,
                                       find_memory_type(probes, needs.memoryTypeBits)};
    VkDeviceMemory memory;
    if (allocation.memoryTypeIndex != UINT32_MAX &&
        device->next.vkAllocateMemory(device->handle, &allocation, NULL, &memory) == VK_SUCCESS)
        mapped->memory = memory;
    if (!mapped->memory ||
        device->next.vkBindBufferMemory(device->handle, buffer, mapped->memory, 0) != VK_SUCCESS ||
        device->next.vkMapMemory(device->handle, mapped->memory, 0, VK_WHOLE_SIZE, 0,
                                 &mapped->bytes) != VK_SUCCESS) {
        mapped_buffer_destroy(device, mapped);
        return false;
    }
    own_object_add(device, TYPE_VkBuffer, HANDLE_BITS(buffer));
    own_object_add(device, TYPE_VkDeviceMemory, HANDLE_BITS(mapped->memory));
    memset(mapped->bytes, 0, (size_t)size);
    return true;
}

void mapped_buffer_destroy(const Device *device, MappedBuffer *mapped) {
    if (mapped->buffer)
        device->next.vkDestroyBuffer(device->handle, mapped->buffer, NULL);
    if (mapped->memory)
        device->next.vkFreeMemory(device->handle, mapped->memory, NULL);
    *mapped = (MappedBuffer){0};
}

VkQueryPool probes_create_queries(const Device *device, uint32_t count) {
    VkQueryPoolCreateInfo info = {VK_STRUCTURE_TYPE_QUERY_POOL_CREATE_INFO, NULL, 0,
                                  VK_QUERY_TYPE_TIMESTAMP, count};
    VkQueryPool pool;
    if (device->next.vkCreateQueryPool(device->handle, &info, NULL, &pool) != VK_SUCCESS)
        return VK_NULL_HANDLE;
    own_object_add(device, TYPE_VkQueryPool, HANDLE_BITS(pool));
    return pool;
}

void probes_write_in_order(const Device *device, VkCommandBuffer commands, VkBuffer buffer,
                           VkDeviceSize offset, VkDeviceSize size, uint32_t value) {
    const VkPipelineStageFlags all = VK_PIPELINE_STAGE_ALL_COMMANDS_BIT;
    const VkPipelineStageFlags transfer = VK_PIPELINE_STAGE_TRANSFER_BIT;
    /* For our buffer alone, so that it mends no missing barrier of the program's more than it must.
     */
    VkBufferMemoryBarrier barrier = {VK_STRUCTURE_TYPE_BUFFER_MEMORY_BARRIER,
                                     NULL,
                                     VK_ACCESS_TRANSFER_WRITE_BIT,
                                     VK_ACCESS_TRANSFER_WRITE_BIT,
                                     VK_QUEUE_FAMILY_IGNORED,
                                     VK_QUEUE_FAMILY_IGNORED,
                                     buffer,
                                     offset,
                                     size};
    device->next.vkCmdPipelineBarrier(commands, all, transfer, 0, 0, NULL, 1, &barrier, 0, NULL);
    device->next.vkCmdFillBuffer(commands, buffer, offset, size, value);
    barrier.dstAccessMask |= VK_ACCESS_HOST_READ_BIT;
    device->next.vkCmdPipelineBarrier(commands, transfer, all | VK_PIPELINE_STAGE_HOST_BIT, 0, 0,
                                      NULL, 1, &barrier, 0, NULL);
}

/* Threads may race to make a pool, since no lock is held in the driver. */
static bool ensure_pool(Probes *probes, uint32_t slot) {
    const Device *device = probes->device;
    VkQueryPool *shared = &probes->pools[slot / SLOTS_PER_POOL];
    os_lock(&probes->lock);
    bool is_ready = *shared || !device->instance->settings.gpu_time;
    os_unlock(&probes->lock);
    VkQueryPool made = is_ready ? VK_NULL_HANDLE : probes_create_queries(device, SLOTS_PER_POOL);
    if (!made)
        return is_ready;
    os_lock(&probes->lock);
    bool is_spare = *shared != VK_NULL_HANDLE;
    if (!is_spare)
        *shared = made;
    os_unlock(&probes->lock);
    if (is_spare)
        device->next.vkDestroyQueryPool(device->handle, made, NULL);
    return true;
}

int32_t probes_take_block(Probes *probes) {
    os_lock(&probes->lock);
    int32_t block = probes->free_count                 ? probes->free_blocks[--probes->free_count]
                    : probes->fresh_count < MAX_BLOCKS ? (int32_t)probes->fresh_count++
                                                       : -1;
    if (block >= 0)
        probes->holders[block] = 1;
    os_unlock(&probes->lock);
    if (block < 0)
        return -1;
    uint32_t first_slot = (uint32_t)block * SLOTS_PER_BLOCK;
    TrackerThread *thread = own_calls_begin();
    bool has_pool = ensure_pool(probes, first_slot);
    own_calls_end(thread);
    if (has_pool)
        return (int32_t)first_slot;
    probes_return_block(probes, first_slot);
    return -1;
}

void probes_hold_block(Probes *probes, uint32_t slot) {
    os_lock(&probes->lock);
    probes->holders[slot / SLOTS_PER_BLOCK]++;
    os_unlock(&probes->lock);
}

void probes_return_block(Probes *probes, uint32_t slot) {
    os_lock(&probes->lock);
    if (--probes->holders[slot / SLOTS_PER_BLOCK] == 0)
        probes->free_blocks[probes->free_count++] = (uint16_t)(slot / SLOTS_PER_BLOCK);
    os_unlock(&probes->lock);
}

static FamilyProbes judge_family(const Probes *probes, uint32_t family, uint32_t api_version) {
    const Device *device = probes->device;
    const VkQueueFamilyProperties *properties = &device->families[family];
    bool has_query_commands = properties->queueFlags & QUERY_COMMANDS;
    FamilyProbes judged = {CAPTURE_UNTIMED_NO_TIMESTAMPS,
                           .has_one_queue = probes->features.queue_counts[family] == 1};
    if (probes->features.is_group)
        return (FamilyProbes){CAPTURE_UNTIMED_DEVICE_GROUP};
    if (device->instance->settings.gpu_time && properties->timestampValidBits &&
        probes->ns_per_tick > 0 && properties->queueFlags & TIMESTAMP_COMMANDS &&
        (has_query_commands || probes->features.has_host_reset)) {
        judged.untimed = TIMED;
        judged.resets_on_host = !has_query_commands;
    }
    judged.has_crumbs = probes->crumbs.bytes &&
                        (has_query_commands || (properties->queueFlags & VK_QUEUE_TRANSFER_BIT &&
                                                api_version >= VK_API_VERSION_1_1));
    return judged;
}

void probes_start(Device *device, const GpuFeatures *features,
                  PFN_vkSetDeviceLoaderData set_loader_data) {
    const Instance *instance = device->instance;
    const Settings *settings = &instance->settings;
    own_calls_forget_device(device);
    /* A device with no queue has nothing to follow, and may not have buffers. */
    if ((!settings->gpu_time && !settings->breadcrumbs && !settings->hang_timeout) ||
        !device->owner.scope || !features->has_queues)
        return;
    TrackerThread *thread = own_calls_begin();
    Probes *probes = set_loader_data ? calloc(1, sizeof *probes) : NULL;
    if (probes) {
        VkPhysicalDeviceProperties properties;
        instance->next.vkGetPhysicalDeviceProperties(device->physical_device, &properties);
        probes->device = device;
        probes->features = *features;
        probes->set_loader_data = set_loader_data;
        probes->ns_per_tick = properties.limits.timestampPeriod;
        if (features->calibration_command)
            probes->get_calibrated = (PFN_vkGetCalibratedTimestampsEXT)device->next_proc(
                device->handle, features->calibration_command);
        if (settings->breadcrumbs && !features->is_group &&
            !mapped_buffer_create(probes, &probes->crumbs,
                                  sizeof(Crumb) * MAX_BLOCKS * SLOTS_PER_BLOCK))
            say("warning: there is no memory for breadcrumbs; labels in flight will be unknown");
        for (uint32_t family = 0; family < MAX_QUEUE_FAMILIES; family++)
            probes->families[family] =
                judge_family(probes, family,
                             instance->api_version < properties.apiVersion ? instance->api_version
                                                                           : properties.apiVersion);
    }
    if (probes && watcher_start(probes)) {
        atomic_set_pointer(&device->probes, probes);
    } else {
        if (probes)
            mapped_buffer_destroy(device, &probes->crumbs);
        free(probes);
        own_calls_forget_device(device);
        capture_note_fault(CAPTURE_FAULT_OUT_OF_MEMORY);
    }
    own_calls_end(thread);
}

void probes_stop(Device *device, bool destroys) {
    Probes *probes = device->probes;
    if (!probes)
        return;
    if (!watcher_stop(probes, destroys) || !destroys)
        return;
    TrackerThread *thread = own_calls_begin();
    for (Runway *runway = probes->runways; runway; runway = runway->next)
        runway_destroy_objects(runway);
    for (size_t i = 0; i < MAX_POOLS; i++)
        if (probes->pools[i])
            device->next.vkDestroyQueryPool(device->handle, probes->pools[i], NULL);
    mapped_buffer_destroy(device, &probes->crumbs);
    own_calls_end(thread);
}

void probes_free(Device *device) {
    Probes *probes = device->probes;
    atomic_set_pointer(&device->probes, NULL);
    /* At exit the watcher is not joined, and may still look at them. */
    if (!probes || probes->watcher)
        return;
    own_calls_forget_device(device);
    for (Runway *runway = probes->runways, *next; runway; runway = next) {
        next = runway->next;
        runway_free(runway);
    }
    free(probes);
}
