/* Buffers, images, their views, and the memory that they are bound to. */
#include "track/attributes.h"
#include "track/memory.h"
#include "track/memory/records.h"
#include "vulkan/budgets.h"
#include "vulkan/debug_utils/own_calls.h"
#include "vulkan/lifetimes.h"
#include "vulkan/newer.h"

static CaptureRelative relative(const Device *device, uint16_t type, uint64_t handle) {
    return (CaptureRelative){.id = object_id(owned_object(&device->owner, type, handle)),
                             .handle = handle};
}

static void create_view(const ObjectInfo *info, CaptureRelative source) {
    attribute_add(object_create(info), CAPTURE_BLOCK_SOURCE, &source, sizeof source);
}

void describe_buffer(Device *device, ObjectInfo *info, const void *create_info) {
    const VkBufferCreateInfo *buffer = create_info;
    info->size = buffer->size;
    info->flags = CAPTURE_OBJECT_SIZED;
    if (buffer->flags & VK_BUFFER_CREATE_SPARSE_BINDING_BIT)
        info->flags |= CAPTURE_OBJECT_SPARSE;
    info->usage = newer_flags(buffer->pNext, NEWER_BUFFER_USAGE, buffer->usage);
    object_create(info);
}

void describe_buffer_view(Device *device, ObjectInfo *info, const void *create_info) {
    const VkBufferViewCreateInfo *view = create_info;
    info->format = (uint32_t)view->format;
    create_view(info, relative(device, TYPE_VkBuffer, HANDLE_BITS(view->buffer)));
}

void describe_acceleration_structure(Device *device, ObjectInfo *info, const void *create_info) {
    const VkAccelerationStructureCreateInfoKHR *structure = create_info;
    create_view(info, relative(device, TYPE_VkBuffer, HANDLE_BITS(structure->buffer)));
}

static uint64_t image_size(const Device *device, VkImage image) {
    VkMemoryRequirements requirements = {0};
    device->next.vkGetImageMemoryRequirements(device->handle, image, &requirements);
    return requirements.size;
}

static uint64_t plane_size(const Device *device, VkImage image, VkImageAspectFlagBits aspect) {
    VkImagePlaneMemoryRequirementsInfo plane = {
        VK_STRUCTURE_TYPE_IMAGE_PLANE_MEMORY_REQUIREMENTS_INFO, NULL, aspect};
    VkImageMemoryRequirementsInfo2 info = {VK_STRUCTURE_TYPE_IMAGE_MEMORY_REQUIREMENTS_INFO_2,
                                           &plane, image};
    VkMemoryRequirements2 requirements = {VK_STRUCTURE_TYPE_MEMORY_REQUIREMENTS_2};
    PFN_vkGetImageMemoryRequirements2 get = device->next.vkGetImageMemoryRequirements2KHR
                                                ? device->next.vkGetImageMemoryRequirements2KHR
                                                : device->next.vkGetImageMemoryRequirements2;
    if (get)
        get(device->handle, &info, &requirements);
    return requirements.memoryRequirements.size;
}

void describe_image(Device *device, ObjectInfo *info, const void *create_info) {
    const VkImageCreateInfo *image = create_info;
    info->format = (uint32_t)image->format;
    info->usage = newer_flags(image->pNext, NEWER_IMAGE_USAGE, image->usage);
    VkFlags flags = newer_flags(image->pNext, NEWER_IMAGE_FLAGS, image->flags);
    if (flags & VK_IMAGE_CREATE_SPARSE_BINDING_BIT)
        info->flags = CAPTURE_OBJECT_SPARSE;
    /* The memory requirements of such images may be asked for only plane by plane, or once they are
     * bound. */
    bool size_comes_later =
        (flags & VK_IMAGE_CREATE_DISJOINT_BIT) ||
        chain_find(image->pNext, VK_STRUCTURE_TYPE_EXTERNAL_MEMORY_IMAGE_CREATE_INFO) ||
        chain_find(image->pNext, VK_STRUCTURE_TYPE_IMAGE_SWAPCHAIN_CREATE_INFO_KHR);
    if (!size_comes_later) {
        VkImage handle;
        memcpy(&handle, &info->key.handle, sizeof info->key.handle);
        info->size = image_size(device, handle);
        info->flags |= CAPTURE_OBJECT_SIZED;
    }
    CaptureShape shape = {.width = image->extent.width,
                          .height = image->extent.height,
                          .depth = image->extent.depth,
                          .layers = image->arrayLayers,
                          .mip_levels = image->mipLevels,
                          .samples = image->samples};
    attribute_add(object_create(info), CAPTURE_BLOCK_SHAPE, &shape, sizeof shape);
}

void describe_image_view(Device *device, ObjectInfo *info, const void *create_info) {
    const VkImageViewCreateInfo *view = create_info;
    info->format = (uint32_t)view->format;
    create_view(info, relative(device, TYPE_VkImage, HANDLE_BITS(view->image)));
}

/* Most of these structures are declared only in a platform's header. Each starts with a handle type
 * or a pointer, and imports nothing if that is 0. */
static bool imports_memory(const VkMemoryAllocateInfo *allocation) {
    static const struct {
        int type;
        size_t first_size;
    } imports[] = {
        {VK_STRUCTURE_TYPE_IMPORT_MEMORY_FD_INFO_KHR, sizeof(VkFlags)},
        {VK_STRUCTURE_TYPE_IMPORT_MEMORY_HOST_POINTER_INFO_EXT, sizeof(VkFlags)},
        {VK_STRUCTURE_TYPE_IMPORT_MEMORY_WIN32_HANDLE_INFO_KHR, sizeof(VkFlags)},
        {VK_STRUCTURE_TYPE_IMPORT_MEMORY_WIN32_HANDLE_INFO_NV, sizeof(VkFlags)},
        {VK_STRUCTURE_TYPE_IMPORT_MEMORY_ZIRCON_HANDLE_INFO_FUCHSIA, sizeof(VkFlags)},
        {VK_STRUCTURE_TYPE_IMPORT_ANDROID_HARDWARE_BUFFER_INFO_ANDROID, sizeof(void *)},
    };
    for (size_t i = 0; allocation->pNext && i < sizeof imports / sizeof *imports; i++) {
        const VkBaseInStructure *found =
            chain_find(allocation->pNext, (VkStructureType)imports[i].type);
        uint64_t first = 0;
        if (found)
            memcpy(&first, found + 1, imports[i].first_size);
        if (first)
            return true;
    }
    return false;
}

void allocation_failed(Device *device, const VkMemoryAllocateInfo *allocation, VkResult result,
                       const void *caller) {
    const char *word = result == VK_ERROR_OUT_OF_DEVICE_MEMORY ? "VK_ERROR_OUT_OF_DEVICE_MEMORY"
                       : result == VK_ERROR_OUT_OF_HOST_MEMORY ? "VK_ERROR_OUT_OF_HOST_MEMORY"
                       : result == VK_ERROR_TOO_MANY_OBJECTS   ? "VK_ERROR_TOO_MANY_OBJECTS"
                                                               : NULL;
    if (!word || !device->owner.scope)
        return;
    uint32_t type = allocation->memoryTypeIndex;
    uint32_t heap = type < device->memory.memoryTypeCount
                        ? device->capture_heaps[device->memory.memoryTypes[type].heapIndex]
                        : UINT32_MAX;
    ObjectInfo request = owned_info(&device->owner, TYPE_VkDeviceMemory, 0, caller);
    request.size = allocation->allocationSize;
    budgets_refresh(device);
    memory_refuse(&request, heap, word);
}

void describe_memory(Device *device, ObjectInfo *info, const void *create_info) {
    const VkMemoryAllocateInfo *allocation = create_info;
    CaptureMemory where = {.heap = UINT32_MAX, .type_index = allocation->memoryTypeIndex};
    if (where.type_index < device->memory.memoryTypeCount) {
        const VkMemoryType *type = &device->memory.memoryTypes[where.type_index];
        where.heap = device->capture_heaps[type->heapIndex];
        info->usage = type->propertyFlags;
    }
    info->size = allocation->allocationSize;
    info->flags = CAPTURE_OBJECT_SIZED;
    if (imports_memory(allocation))
        info->flags |= CAPTURE_OBJECT_IMPORTED;
    TrackedObject *memory = object_create(info);
    memory_hold(memory, where);
    if (memory && device->read_budgets && memory_budget_is_due(where.heap))
        budgets_refresh(device);

    /* A dedicated allocation names its resource before it is bound, so --auto-name can name the
     * memory after that resource. */
    const VkMemoryDedicatedAllocateInfo *dedicated =
        chain_find(allocation->pNext, VK_STRUCTURE_TYPE_MEMORY_DEDICATED_ALLOCATE_INFO);
    if (dedicated && (dedicated->image || dedicated->buffer)) {
        CaptureRelative source =
            dedicated->image ? relative(device, TYPE_VkImage, HANDLE_BITS(dedicated->image))
                             : relative(device, TYPE_VkBuffer, HANDLE_BITS(dedicated->buffer));
        attribute_add(memory, CAPTURE_BLOCK_SOURCE, &source, sizeof source);
    }
}

static void bind(const Device *device, TrackedObject *resource, VkDeviceMemory memory,
                 uint64_t offset, uint64_t size) {
    memory_bind(resource, owned_key(&device->owner, TYPE_VkDeviceMemory, HANDLE_BITS(memory)),
                offset, size);
}

/* Records the object's device address, so that the address of a device fault can be matched to
 * it. */
static void note_address(const Device *device, TrackedObject *object, VkBuffer buffer) {
    PFN_vkGetBufferDeviceAddress get =
        device->next.vkGetBufferDeviceAddressKHR   ? device->next.vkGetBufferDeviceAddressKHR
        : device->next.vkGetBufferDeviceAddressEXT ? device->next.vkGetBufferDeviceAddressEXT
                                                   : device->next.vkGetBufferDeviceAddress;
    VkBufferDeviceAddressInfo info = {VK_STRUCTURE_TYPE_BUFFER_DEVICE_ADDRESS_INFO, NULL, buffer};
    TrackerThread *thread = own_calls_begin();
    uint64_t address = get ? get(device->handle, &info) : 0;
    own_calls_end(thread);
    if (address)
        attribute_add(object, CAPTURE_BLOCK_ADDRESS, &address, sizeof address);
}

void after_vkBindBufferMemory(Device *owner, const void *caller, VkDevice device, VkBuffer buffer,
                              VkDeviceMemory memory, VkDeviceSize memoryOffset) {
    TrackedObject *object = owned_object(&owner->owner, TYPE_VkBuffer, HANDLE_BITS(buffer));
    if (!object)
        return;
    bind(owner, object, memory, memoryOffset, object->object.size);
    if (owner->fault_source != FAULTS_UNKNOWN && owner->has_buffer_addresses &&
        object->object.usage & VK_BUFFER_USAGE_SHADER_DEVICE_ADDRESS_BIT)
        note_address(owner, object, buffer);
}

void after_vkBindBufferMemory2(Device *owner, const void *caller, VkDevice device,
                               uint32_t bindInfoCount, const VkBindBufferMemoryInfo *pBindInfos) {
    for (const VkBindBufferMemoryInfo *info = pBindInfos; info < pBindInfos + bindInfoCount; info++)
        after_vkBindBufferMemory(owner, caller, device, info->buffer, info->memory,
                                 info->memoryOffset);
}

void after_vkBindImageMemory(Device *owner, const void *caller, VkDevice device, VkImage image,
                             VkDeviceMemory memory, VkDeviceSize memoryOffset) {
    TrackedObject *object = owned_object(&owner->owner, TYPE_VkImage, HANDLE_BITS(image));
    if (!object || !memory)
        return;
    if (!(object->object.flags & (CAPTURE_OBJECT_SIZED | CAPTURE_OBJECT_IMPLICIT)))
        object_set_size(object, image_size(owner, image));
    bind(owner, object, memory, memoryOffset, object->object.size);
}

void after_vkBindImageMemory2(Device *owner, const void *caller, VkDevice device,
                              uint32_t bindInfoCount, const VkBindImageMemoryInfo *pBindInfos) {
    for (const VkBindImageMemoryInfo *info = pBindInfos; info < pBindInfos + bindInfoCount;
         info++) {
        const VkBindImagePlaneMemoryInfo *plane =
            chain_find(info->pNext, VK_STRUCTURE_TYPE_BIND_IMAGE_PLANE_MEMORY_INFO);
        TrackedObject *object =
            plane ? owned_object(&owner->owner, TYPE_VkImage, HANDLE_BITS(info->image)) : NULL;
        if (!object) {
            after_vkBindImageMemory(owner, caller, device, info->image, info->memory,
                                    info->memoryOffset);
            continue;
        }
        uint64_t size = plane_size(owner, info->image, plane->planeAspect);
        object_set_size(object, object->object.size + size);
        bind(owner, object, info->memory, info->memoryOffset, size);
    }
}
