/* Makes and destroys all that the layer keeps state for. */
#include "scenario.h"

#include <malloc.h>

static void record_and_run(VkCommandBuffer primary, VkCommandBuffer secondary) {
    begin_commands(secondary, 0);
    begin_label(secondary, "inner");
    end_label(secondary);
    CHECK(vkEndCommandBuffer(secondary));
    begin_commands(primary, 0);
    begin_label(primary, "outer");
    vkCmdExecuteCommands(primary, 1, &secondary);
    insert_label(primary, "mark");
    end_label(primary);
    begin_label(NULL, "frame");
    gpu_run(&gpu, primary);
    end_label(NULL);
}

/* Command buffers end in both ways: freed, and with their pool. */
static void use_pool(void) {
    VkCommandPool lasting = gpu.pool;
    VkCommandPoolCreateInfo info = {.sType = VK_STRUCTURE_TYPE_COMMAND_POOL_CREATE_INFO,
                                    .flags = VK_COMMAND_POOL_CREATE_RESET_COMMAND_BUFFER_BIT};
    CHECK(vkCreateCommandPool(gpu.device, &info, NULL, &gpu.pool));
    VkCommandBuffer primary = make_commands(VK_COMMAND_BUFFER_LEVEL_PRIMARY, "primary");
    VkCommandBuffer secondary = make_commands(VK_COMMAND_BUFFER_LEVEL_SECONDARY, "secondary");
    record_and_run(primary, secondary);
    record_and_run(primary, secondary);
    CHECK(vkResetCommandPool(gpu.device, gpu.pool, 0));
    record_and_run(primary, secondary);
    vkFreeCommandBuffers(gpu.device, gpu.pool, 1, &primary);
    vkDestroyCommandPool(gpu.device, gpu.pool, NULL);
    gpu.pool = lasting;
}

static void use_device(void) {
    VkDebugUtilsMessengerEXT messenger =
        make_messenger(printer_info("own", ERROR, ALL_TYPES), NULL);
    VkBuffer buffer = make_buffer(64, "buffer");
    VkDeviceMemory memory = make_memory(4096, "memory");
    CHECK(vkBindBufferMemory(gpu.device, buffer, memory, 0));
    VkDebugUtilsObjectNameInfoEXT mention = MENTION(BUFFER, buffer);
    send_message(ERROR, GENERAL, message_data("note", 1, &mention));
    use_pool();
    vkDestroyBuffer(gpu.device, buffer, NULL);
    vkFreeMemory(gpu.device, memory, NULL);
    destroy_messenger(messenger, NULL);
}

static void use_instance(void) {
    gpu_close_device(&gpu);
    gpu_open_device(&gpu, &(GpuOptions){0});
    use_device();
}

static void use_loader(void) {
    VkDebugUtilsMessengerCreateInfoEXT chained = printer_info("chained", ERROR, ALL_TYPES);
    close_gpu();
    open_gpu(&(GpuOptions){.instance_next = &chained});
    use_device();
}

/* Prints the bytes in use after each of that many rounds, for each lifetime. */
SCENARIO(repeats_lifetimes) {
    static const struct {
        const char *within;
        void (*use)(void);
    } lifetimes[] = {{"device", use_device}, {"instance", use_instance}, {"process", use_loader}};
    open_gpu(NULL);
    for (size_t i = 0; i < sizeof lifetimes / sizeof *lifetimes; i++) {
        for (long round = 0; round < number_argument(0); round++) {
            lifetimes[i].use();
            struct mallinfo2 heap = mallinfo2();
            printf("bytes %s %zu\n", lifetimes[i].within, heap.uordblks + heap.hblkhd);
        }
    }
}
