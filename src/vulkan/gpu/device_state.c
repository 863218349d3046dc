#include "vulkan/gpu/device_state.h"
#include "base/say.h"
#include "vulkan/debug_utils/own_calls.h"

#define QUERY_COMMANDS (VK_QUEUE_GRAPHICS_BIT | VK_QUEUE_COMPUTE_BIT)
#define TIMESTAMP_COMMANDS                                                                         \
    (QUERY_COMMANDS | VK_QUEUE_TRANSFER_BIT | 0x60 /* video */ | VK_QUEUE_OPTICAL_FLOW_BIT_NV)

/* Higher is better, and 0 will not do. Device-coherent memory comes first, because during a hang
 * AMD's GPUs keep other writes in their cache. Cached memory is quick for the CPU to poll, and
 * memory that is not device-local outlasts a lost device. */
static unsigned rate_memory(const GpuDevice *gpu, VkMemoryPropertyFlags flags) {
    const VkMemoryPropertyFlags needed =
        VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT | VK_MEMORY_PROPERTY_HOST_COHERENT_BIT;
    bool is_device_coherent = flags & VK_MEMORY_PROPERTY_DEVICE_COHERENT_BIT_AMD;
    if ((flags & needed) != needed || (is_device_coherent && !gpu->features.has_coherent_memory))
        return 0;
    return 1 + (is_device_coherent ? 4 : 0) + (flags & VK_MEMORY_PROPERTY_HOST_CACHED_BIT ? 2 : 0) +
           !(flags & VK_MEMORY_PROPERTY_DEVICE_LOCAL_BIT);
}

static uint32_t find_memory_type(const GpuDevice *gpu, uint32_t allowed) {
    const VkPhysicalDeviceMemoryProperties *memory = &gpu->device->memory;
    uint32_t best = UINT32_MAX;
    unsigned best_rating = 0;
    for (uint32_t i = 0; i < memory->memoryTypeCount; i++) {
        unsigned rating = rate_memory(gpu, memory->memoryTypes[i].propertyFlags);
        if (allowed >> i & 1 && rating > best_rating) {
            best = i;
            best_rating = rating;
        }
    }
    return best;
}

bool mapped_buffer_create(const GpuDevice *gpu, MappedBuffer *mapped, VkDeviceSize size) {
    const Device *device = gpu->device;
    uint32_t families[MAX_QUEUE_FAMILIES];
    VkBufferCreateInfo info = {.sType = VK_STRUCTURE_TYPE_BUFFER_CREATE_INFO,
                               .size = size,
                               .usage = VK_BUFFER_USAGE_TRANSFER_DST_BIT,
                               .pQueueFamilyIndices = families};
    for (uint32_t family = 0; family < MAX_QUEUE_FAMILIES; family++)
        if (gpu->features.queue_counts[family])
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
    VkMemoryAllocateInfo allocation = {.sType = VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_INFO,
                                       .allocationSize = needs.size,
                                       .memoryTypeIndex =
                                           find_memory_type(gpu, needs.memoryTypeBits)};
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

VkQueryPool query_pool_create(const Device *device, uint32_t count) {
    VkQueryPoolCreateInfo info = {.sType = VK_STRUCTURE_TYPE_QUERY_POOL_CREATE_INFO,
                                  .queryType = VK_QUERY_TYPE_TIMESTAMP,
                                  .queryCount = count};
    VkQueryPool pool;
    if (device->next.vkCreateQueryPool(device->handle, &info, NULL, &pool) != VK_SUCCESS)
        return VK_NULL_HANDLE;
    own_object_add(device, TYPE_VkQueryPool, HANDLE_BITS(pool));
    return pool;
}

void buffer_fill_in_order(const Device *device, VkCommandBuffer commands, VkBuffer buffer,
                          VkDeviceSize offset, VkDeviceSize size, uint32_t value) {
    const VkPipelineStageFlags all = VK_PIPELINE_STAGE_ALL_COMMANDS_BIT;
    const VkPipelineStageFlags transfer = VK_PIPELINE_STAGE_TRANSFER_BIT;
    /* The barrier names only our buffer, so that it hides as few of the program's missing barriers
     * as it can. */
    VkBufferMemoryBarrier barrier = {.sType = VK_STRUCTURE_TYPE_BUFFER_MEMORY_BARRIER,
                                     .srcAccessMask = VK_ACCESS_TRANSFER_WRITE_BIT,
                                     .dstAccessMask = VK_ACCESS_TRANSFER_WRITE_BIT,
                                     .srcQueueFamilyIndex = VK_QUEUE_FAMILY_IGNORED,
                                     .dstQueueFamilyIndex = VK_QUEUE_FAMILY_IGNORED,
                                     .buffer = buffer,
                                     .offset = offset,
                                     .size = size};
    device->next.vkCmdPipelineBarrier(commands, all, transfer, 0, 0, NULL, 1, &barrier, 0, NULL);
    device->next.vkCmdFillBuffer(commands, buffer, offset, size, value);
    barrier.dstAccessMask |= VK_ACCESS_HOST_READ_BIT;
    device->next.vkCmdPipelineBarrier(commands, transfer, all | VK_PIPELINE_STAGE_HOST_BIT, 0, 0,
                                      NULL, 1, &barrier, 0, NULL);
}

/* No lock is held while the driver is called, so two threads may both create the pool. The one that
 * comes second destroys its own. */
static bool ensure_pool(GpuDevice *gpu, uint32_t query) {
    const Device *device = gpu->device;
    VkQueryPool *shared = &gpu->pools[query / QUERIES_PER_POOL];
    os_lock(&gpu->lock);
    bool is_ready = *shared || !device->instance->settings.gpu_time;
    os_unlock(&gpu->lock);
    VkQueryPool made = is_ready ? VK_NULL_HANDLE : query_pool_create(device, QUERIES_PER_POOL);
    if (!made)
        return is_ready;
    os_lock(&gpu->lock);
    bool is_spare = *shared != VK_NULL_HANDLE;
    if (!is_spare)
        *shared = made;
    os_unlock(&gpu->lock);
    if (is_spare)
        device->next.vkDestroyQueryPool(device->handle, made, NULL);
    return true;
}

int32_t query_block_take(GpuDevice *gpu) {
    os_lock(&gpu->lock);
    int32_t block = gpu->free_count                 ? gpu->free_blocks[--gpu->free_count]
                    : gpu->fresh_count < MAX_BLOCKS ? (int32_t)gpu->fresh_count++
                                                    : -1;
    if (block >= 0)
        gpu->holders[block] = 1;
    os_unlock(&gpu->lock);
    if (block < 0)
        return -1;
    uint32_t first_query = (uint32_t)block * QUERIES_PER_BLOCK;
    TrackerThread *thread = own_calls_begin();
    bool has_pool = ensure_pool(gpu, first_query);
    own_calls_end(thread);
    if (has_pool)
        return (int32_t)first_query;
    query_block_return(gpu, first_query);
    return -1;
}

void query_block_hold(GpuDevice *gpu, uint32_t query) {
    os_lock(&gpu->lock);
    gpu->holders[query / QUERIES_PER_BLOCK]++;
    os_unlock(&gpu->lock);
}

void query_block_return(GpuDevice *gpu, uint32_t query) {
    os_lock(&gpu->lock);
    if (--gpu->holders[query / QUERIES_PER_BLOCK] == 0)
        gpu->free_blocks[gpu->free_count++] = (uint16_t)(query / QUERIES_PER_BLOCK);
    os_unlock(&gpu->lock);
}

static FamilyAbilities judge_family(const GpuDevice *gpu, uint32_t family, uint32_t api_version) {
    const Device *device = gpu->device;
    const VkQueueFamilyProperties *properties = &device->families[family];
    bool has_query_commands = properties->queueFlags & QUERY_COMMANDS;
    FamilyAbilities judged = {.untimed = CAPTURE_UNTIMED_NO_TIMESTAMPS,
                              .has_one_queue = gpu->features.queue_counts[family] == 1};
    if (gpu->features.is_group)
        return (FamilyAbilities){.untimed = CAPTURE_UNTIMED_DEVICE_GROUP};
    if (device->instance->settings.gpu_time && properties->timestampValidBits &&
        gpu->ns_per_tick > 0 && properties->queueFlags & TIMESTAMP_COMMANDS &&
        (has_query_commands || gpu->features.has_host_reset)) {
        judged.untimed = TIMED;
        judged.resets_on_host = !has_query_commands;
    }
    /* A transfer queue has vkCmdFillBuffer only from Vulkan 1.1 on. */
    judged.has_breadcrumbs =
        gpu->breadcrumbs.bytes &&
        (has_query_commands ||
         (properties->queueFlags & VK_QUEUE_TRANSFER_BIT && api_version >= VK_API_VERSION_1_1));
    return judged;
}

void gpu_device_init(GpuDevice *gpu, Device *device, const GpuFeatures *features,
                     PFN_vkSetDeviceLoaderData set_loader_data) {
    const Instance *instance = device->instance;
    VkPhysicalDeviceProperties properties;
    instance->next.vkGetPhysicalDeviceProperties(device->physical_device, &properties);
    gpu->device = device;
    gpu->features = *features;
    gpu->set_loader_data = set_loader_data;
    gpu->ns_per_tick = properties.limits.timestampPeriod;
    if (features->calibration_command)
        gpu->get_calibrated = (PFN_vkGetCalibratedTimestampsEXT)device->next_proc(
            device->handle, features->calibration_command);
    if (instance->settings.breadcrumbs && !features->is_group &&
        !mapped_buffer_create(gpu, &gpu->breadcrumbs,
                              sizeof(Breadcrumb) * MAX_BLOCKS * QUERIES_PER_BLOCK))
        say("warning: there is no memory for breadcrumbs; labels in flight will be unknown");
    for (uint32_t family = 0; family < MAX_QUEUE_FAMILIES; family++)
        gpu->families[family] =
            judge_family(gpu, family,
                         instance->api_version < properties.apiVersion ? instance->api_version
                                                                       : properties.apiVersion);
}

void gpu_device_destroy_objects(GpuDevice *gpu) {
    const Device *device = gpu->device;
    for (size_t i = 0; i < MAX_POOLS; i++)
        if (gpu->pools[i])
            device->next.vkDestroyQueryPool(device->handle, gpu->pools[i], NULL);
    mapped_buffer_destroy(device, &gpu->breadcrumbs);
}
