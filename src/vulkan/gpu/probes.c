#include "vulkan/gpu/probes.h"
#include "os/process.h"
#include "vulkan/gpu/flights.h"
#include "vulkan/gpu/watcher.h"

#include <stdlib.h>

#define QUERY_COMMANDS (VK_QUEUE_GRAPHICS_BIT | VK_QUEUE_COMPUTE_BIT)
#define TIMESTAMP_COMMANDS                                                                         \
    (QUERY_COMMANDS | VK_QUEUE_TRANSFER_BIT | 0x60 /* video */ | VK_QUEUE_OPTICAL_FLOW_BIT_NV)

static uint32_t find_memory_type(const Device *device, uint32_t allowed) {
    const VkMemoryPropertyFlags needed =
        VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT | VK_MEMORY_PROPERTY_HOST_COHERENT_BIT;
    /* The host's own memory, if there is a choice: it reads fast, and outlasts a lost device. */
    for (int pass = 0; pass < 2; pass++) {
        for (uint32_t i = 0; i < device->memory.memoryTypeCount; i++) {
            VkMemoryPropertyFlags flags = device->memory.memoryTypes[i].propertyFlags;
            if (allowed >> i & 1 && (flags & needed) == needed &&
                !(flags & VK_MEMORY_PROPERTY_DEVICE_COHERENT_BIT_AMD) &&
                (pass || !(flags & VK_MEMORY_PROPERTY_DEVICE_LOCAL_BIT)))
                return i;
        }
    }
    return UINT32_MAX;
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
                                       find_memory_type(device, needs.memoryTypeBits)};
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
    return device->next.vkCreateQueryPool(device->handle, &info, NULL, &pool) == VK_SUCCESS
               ? pool
               : VK_NULL_HANDLE;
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
    os_unlock(&probes->lock);
    if (block < 0)
        return -1;
    uint32_t first_slot = (uint32_t)block * SLOTS_PER_BLOCK;
    if (ensure_pool(probes, first_slot))
        return (int32_t)first_slot;
    probes_return_block(probes, first_slot);
    return -1;
}

void probes_return_block(Probes *probes, uint32_t first_slot) {
    os_lock(&probes->lock);
    probes->free_blocks[probes->free_count++] = (uint16_t)(first_slot / SLOTS_PER_BLOCK);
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
        properties->queueFlags & TIMESTAMP_COMMANDS &&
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
    if ((!settings->gpu_time && !settings->breadcrumbs && !settings->hang_timeout) ||
        !device->owner.scope)
        return;
    Probes *probes = set_loader_data ? calloc(1, sizeof *probes) : NULL;
    if (probes) {
        VkPhysicalDeviceProperties properties;
        instance->next.vkGetPhysicalDeviceProperties(device->physical_device, &properties);
        probes->device = device;
        probes->features = *features;
        probes->set_loader_data = set_loader_data;
        probes->ns_per_tick = properties.limits.timestampPeriod;
        if (settings->breadcrumbs && !features->is_group &&
            !mapped_buffer_create(probes, &probes->crumbs,
                                  sizeof(Crumb) * MAX_BLOCKS * SLOTS_PER_BLOCK))
            os_say("warning: there is no memory for breadcrumbs; labels in flight will be unknown");
        for (uint32_t family = 0; family < MAX_QUEUE_FAMILIES; family++)
            probes->families[family] =
                judge_family(probes, family,
                             instance->api_version < properties.apiVersion ? instance->api_version
                                                                           : properties.apiVersion);
    }
    if (probes && watcher_start(probes)) {
        atomic_set_pointer(&device->probes, probes);
        return;
    }
    if (probes)
        mapped_buffer_destroy(device, &probes->crumbs);
    free(probes);
    capture_note_fault(CAPTURE_FAULT_OUT_OF_MEMORY);
}

void probes_stop(Device *device, bool destroys) {
    Probes *probes = device->probes;
    if (!probes)
        return;
    watcher_stop(probes, destroys);
    if (!destroys)
        return;
    for (Runway *runway = probes->runways; runway; runway = runway->next)
        runway_destroy_objects(runway);
    for (size_t i = 0; i < MAX_POOLS; i++)
        if (probes->pools[i])
            device->next.vkDestroyQueryPool(device->handle, probes->pools[i], NULL);
    mapped_buffer_destroy(device, &probes->crumbs);
}

void probes_free(Device *device) {
    Probes *probes = device->probes;
    atomic_set_pointer(&device->probes, NULL);
    for (Runway *runway = probes ? probes->runways : NULL, *next; runway; runway = next) {
        next = runway->next;
        runway_free(runway);
    }
    free(probes);
}
