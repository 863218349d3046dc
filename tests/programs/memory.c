/* Programs whose memory must be told apart with few names or none. */
#include "scenario.h"

#define KIB ((VkDeviceSize)1024)
#define PAGE (64 * KIB)

__attribute__((noinline)) static VkBuffer place(VkDeviceMemory memory, VkDeviceSize offset,
                                                VkDeviceSize size, VkBufferUsageFlags usage) {
    VkBufferCreateInfo info = gpu_buffer_info(size * KIB, usage);
    VkBuffer buffer;
    CHECK(vkCreateBuffer(gpu.device, &info, NULL, &buffer));
    CHECK(vkBindBufferMemory(gpu.device, buffer, memory, offset * KIB));
    return buffer;
}

static VkBuffer place_named(VkDeviceMemory memory, VkDeviceSize offset, VkDeviceSize size,
                            const char *name) {
    VkBuffer buffer = make_buffer(size * KIB, name);
    CHECK(vkBindBufferMemory(gpu.device, buffer, memory, offset * KIB));
    return buffer;
}

__attribute__((noinline)) static void load_meshes(VkDeviceMemory memory) {
    EXPECT(place(memory, 0, 64, VK_BUFFER_USAGE_VERTEX_BUFFER_BIT) != VK_NULL_HANDLE);
    EXPECT(place(memory, 64, 32, VK_BUFFER_USAGE_INDEX_BUFFER_BIT) != VK_NULL_HANDLE);
}

__attribute__((noinline)) static void start_upload(VkDeviceMemory memory) {
    EXPECT(place(memory, 128, 16, VK_BUFFER_USAGE_TRANSFER_SRC_BIT) != VK_NULL_HANDLE);
}

SCENARIO(unnamed_memory) {
    open_gpu(NULL);
    VkDeviceMemory memory = make_memory(256 * KIB, NULL);
    load_meshes(memory);
    start_upload(memory);
    /* The call above must not become a jump. */
    __asm__ volatile("");
}

/* Each pair of arguments is a name and the usage bits of a buffer, or of an image if the name
 * starts with "image". An image whose name has "mips" has two levels. */
SCENARIO(usages) {
    open_gpu(NULL);
    for (int i = 0; arguments[i]; i += 2) {
        VkFlags usage = (VkFlags)number_argument(i + 1);
        if (strstr(arguments[i], "image") == arguments[i]) {
            VkImageCreateInfo info = gpu_image_info(VK_FORMAT_R8G8B8A8_UNORM, 4, usage);
            info.mipLevels = strstr(arguments[i], "mips") ? 2 : 1;
            VkImage image;
            CHECK(vkCreateImage(gpu.device, &info, NULL, &image));
            NAME(IMAGE, image, arguments[i]);
        } else {
            VkBufferCreateInfo info = gpu_buffer_info(4, usage);
            VkBuffer buffer;
            CHECK(vkCreateBuffer(gpu.device, &info, NULL, &buffer));
            NAME(BUFFER, buffer, arguments[i]);
        }
    }
}

SCENARIO(block_buffer) {
    open_gpu(NULL);
    VkDeviceMemory memory = make_memory(256 * KIB, NULL);
    place(memory, 0, 256, VK_BUFFER_USAGE_TRANSFER_SRC_BIT);
    place(memory, 16, 64, VK_BUFFER_USAGE_VERTEX_BUFFER_BIT);
    place_named(memory, 64, 32, "mesh");
}

SCENARIO(tiles) {
    open_gpu(NULL);
    VkDeviceMemory memory = make_memory(256 * KIB, NULL);
    for (unsigned i = 0; i < 30; i++) {
        char name[32];
        snprintf(name, sizeof name, "tiles/tile %u", i);
        place_named(memory, 4 * (VkDeviceSize)i, 4, name);
    }
    place_named(memory, 128, 64, "tiles/tile 99");
}

static void fill_history(long count) {
    for (long i = 0; i < count; i++)
        vkDestroyBuffer(gpu.device, make_buffer(1, "passing"), NULL);
}

/* The argument is how many objects come and go at the end, to fill history. */
SCENARIO(gaps) {
    open_gpu(NULL);
    VkDeviceMemory memory = make_memory(256 * KIB, NULL);
    vkDestroyBuffer(gpu.device, place_named(memory, 0, 128, "first"), NULL);
    vkDestroyBuffer(gpu.device, place_named(memory, 96, 48, "second"), NULL);
    place_named(memory, 16, 16, "stays");
    make_memory(8 * KIB, NULL);
    fill_history(number_argument(0));
}

/* The arguments are how often it asks, and optionally how many objects then come and go. */
SCENARIO(refused) {
    open_gpu(NULL);
    VkDeviceMemory memory = make_memory(256 * KIB, NULL);
    VkBuffer tiles[] = {place_named(memory, 0, 64, "tile 1"),
                        place_named(memory, 64, 96, "tile 2")};
    VkMemoryAllocateInfo info = gpu_memory_info(&gpu, (VkDeviceSize)1 << 50);
    VkDeviceMemory huge;
    for (long i = 0; i < number_argument(0); i++)
        EXPECT(vkAllocateMemory(gpu.device, &info, NULL, &huge) == VK_ERROR_OUT_OF_DEVICE_MEMORY);
    vkDestroyBuffer(gpu.device, tiles[0], NULL);
    vkDestroyBuffer(gpu.device, tiles[1], NULL);
    vkFreeMemory(gpu.device, memory, NULL);
    if (arguments[1])
        fill_history(number_argument(1));
}

SCENARIO(refused_among_other_faults) {
    open_gpu(NULL);
    place_named(make_memory(256 * KIB, NULL), 0, 64,
                "a name that is far too long to fit in a line");
    VkMemoryAllocateInfo info = gpu_memory_info(&gpu, (VkDeviceSize)1 << 50);
    VkDeviceMemory huge;
    EXPECT(vkAllocateMemory(gpu.device, &info, NULL, &huge) == VK_ERROR_OUT_OF_DEVICE_MEMORY);
    send_message(ERROR, GENERAL, message_data("first", 0, NULL));
    send_message(ERROR, GENERAL, message_data("second", 0, NULL));
}

SCENARIO(imported) {
    static _Alignas(4096) char bytes[8192];
    open_gpu(&(GpuOptions){.device_extensions = {VK_EXT_EXTERNAL_MEMORY_HOST_EXTENSION_NAME}});
    VkImportMemoryHostPointerInfoEXT import = {
        .sType = VK_STRUCTURE_TYPE_IMPORT_MEMORY_HOST_POINTER_INFO_EXT,
        .handleType = VK_EXTERNAL_MEMORY_HANDLE_TYPE_HOST_ALLOCATION_BIT_EXT,
        .pHostPointer = bytes};
    VkMemoryAllocateInfo info = gpu_memory_info(&gpu, sizeof bytes);
    info.pNext = &import;
    VkDeviceMemory memory;
    CHECK(vkAllocateMemory(gpu.device, &info, NULL, &memory));
    make_memory(4096, "own");
}

static void bind_sparse(VkBindSparseInfo info) {
    info.sType = VK_STRUCTURE_TYPE_BIND_SPARSE_INFO;
    CHECK(vkQueueBindSparse(gpu.queue, 1, &info, VK_NULL_HANDLE));
}

static void bind_pages(VkBuffer buffer, VkDeviceSize first, VkDeviceSize count,
                       VkDeviceMemory memory, VkDeviceSize memory_page) {
    VkSparseMemoryBind bind = {.resourceOffset = first * PAGE,
                               .size = count * PAGE,
                               .memory = memory,
                               .memoryOffset = memory_page * PAGE};
    VkSparseBufferMemoryBindInfo info = {.buffer = buffer, .bindCount = 1, .pBinds = &bind};
    bind_sparse((VkBindSparseInfo){.bufferBindCount = 1, .pBufferBinds = &info});
}

SCENARIO(sparse_buffer) {
    open_gpu(NULL);
    VkBufferCreateInfo info = gpu_buffer_info(1024 * PAGE, VK_BUFFER_USAGE_STORAGE_BUFFER_BIT);
    info.flags = VK_BUFFER_CREATE_SPARSE_BINDING_BIT;
    VkBuffer buffer;
    CHECK(vkCreateBuffer(gpu.device, &info, NULL, &buffer));
    NAME(BUFFER, buffer, "pages");
    VkDeviceMemory memory = make_memory(16 * PAGE, NULL);
    bind_pages(buffer, 100, 8, memory, 0);
    bind_pages(buffer, 102, 3, VK_NULL_HANDLE, 0);
    bind_pages(buffer, 107, 2, memory, 10);
}

/* Binds three by two blocks, unbinds one of them, and prints the size of a block. */
SCENARIO(sparse_image) {
    open_gpu(NULL);
    VkImageCreateInfo info =
        gpu_image_info(VK_FORMAT_R8G8B8A8_UNORM, 1024, VK_IMAGE_USAGE_SAMPLED_BIT);
    info.flags = VK_IMAGE_CREATE_SPARSE_BINDING_BIT | VK_IMAGE_CREATE_SPARSE_RESIDENCY_BIT;
    VkImage image;
    CHECK(vkCreateImage(gpu.device, &info, NULL, &image));
    NAME(IMAGE, image, "terrain");
    VkMemoryRequirements needs;
    vkGetImageMemoryRequirements(gpu.device, image, &needs);
    VkSparseImageMemoryRequirements sparse;
    vkGetImageSparseMemoryRequirements(gpu.device, image, &(uint32_t){1}, &sparse);
    VkExtent3D block = sparse.formatProperties.imageGranularity;
    VkSparseImageMemoryBind bind = {.subresource = {.aspectMask = VK_IMAGE_ASPECT_COLOR_BIT},
                                    .extent = {3 * block.width, 2 * block.height, 1},
                                    .memory = make_memory(8 * needs.alignment, NULL)};
    VkSparseImageMemoryBindInfo binds = {.image = image, .bindCount = 1, .pBinds = &bind};
    bind_sparse((VkBindSparseInfo){.imageBindCount = 1, .pImageBinds = &binds});
    bind.offset = (VkOffset3D){.x = (int32_t)block.width, .y = (int32_t)block.height};
    bind.extent = (VkExtent3D){block.width, block.height, 1};
    bind.memory = VK_NULL_HANDLE;
    bind_sparse((VkBindSparseInfo){.imageBindCount = 1, .pImageBinds = &binds});
    printf("%lu\n", (unsigned long)needs.alignment);
}
