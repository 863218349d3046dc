/* For the fake driver: what it can tell of a lost device. */
#include "scenario.h"

#include <unistd.h>

static bool has_word(const char *word) {
    for (char **argument = arguments; *argument; argument++)
        if (strcmp(*argument, word) == 0)
            return true;
    return false;
}

static void lose_at(uint64_t address) {
    VkCommandBuffer commands = gpu_begin(&gpu);
    cued_region(commands, "Draw", (FakeWork){.loses_device = true, .fault_address = address});
    CHECK(vkEndCommandBuffer(commands));
    SUBMIT(commands);
    EXPECT(vkQueueWaitIdle(gpu.queue) == VK_ERROR_DEVICE_LOST);
}

/* The fault is at the given address. "Shadow Map" has the first 4 KiB of the images' addresses, and
 * "Old Atlas" had the next. With "asks", the program enables the reports itself. */
SCENARIO(faults_in_an_image) {
    VkPhysicalDeviceAddressBindingReportFeaturesEXT features = {
        .sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_ADDRESS_BINDING_REPORT_FEATURES_EXT,
        .reportAddressBinding = VK_TRUE};
    GpuOptions asks = {.device_extensions = {VK_EXT_DEVICE_ADDRESS_BINDING_REPORT_EXTENSION_NAME},
                       .device_next = &features};
    open_gpu(has_word("asks") ? &asks : NULL);
    make_messenger(
        printer_info("all", ALL_SEVERITIES,
                     ALL_TYPES | VK_DEBUG_UTILS_MESSAGE_TYPE_DEVICE_ADDRESS_BINDING_BIT_EXT),
        NULL);
    VkDeviceMemory memory = make_memory(8192, NULL);
    CHECK(vkBindImageMemory(gpu.device, make_image(32, "Shadow Map"), memory, 0));
    VkImage old = make_image(32, "Old Atlas");
    CHECK(vkBindImageMemory(gpu.device, old, memory, 4096));
    vkDestroyImage(gpu.device, old, NULL);
    make_shader("water.frag");
    lose_at((uint64_t)number_argument(0));
    fflush(stdout);
    _exit(3);
}

/* Prints the report of VK_KHR_device_fault that it is given. */
SCENARIO(reads_its_own_fault) {
    FakeFaultFeatures features = {.type = FAKE_FAULT_FEATURES, .device_fault = VK_TRUE};
    open_gpu(&(GpuOptions){.device_extensions = {"VK_KHR_device_fault"}, .device_next = &features});
    lose_at(0x1234);
    typedef VkResult Read(VkDevice, uint64_t, uint32_t *, FakeFaultReport *);
    Read *read = (Read *)vkGetDeviceProcAddr(gpu.device, "vkGetDeviceFaultReportsKHR");
    FakeFaultReport report = {.type = FAKE_FAULT_REPORT};
    CHECK(read(gpu.device, 0, &(uint32_t){1}, &report));
    announce(report.description);
    _exit(3);
}

/* Prints the last checkpoint, which must be its own. */
SCENARIO(sets_its_own_checkpoint) {
    open_gpu(
        &(GpuOptions){.device_extensions = {VK_NV_DEVICE_DIAGNOSTIC_CHECKPOINTS_EXTENSION_NAME}});
    VkCommandBuffer commands = gpu_begin(&gpu);
    DEVICE_FUNCTION(&gpu, vkCmdSetCheckpointNV)(commands, "mine");
    gpu_run(&gpu, commands);
    lose_at(0);
    VkCheckpointDataNV last = {.sType = VK_STRUCTURE_TYPE_CHECKPOINT_DATA_NV};
    DEVICE_FUNCTION(&gpu, vkGetQueueCheckpointDataNV)(gpu.queue, &(uint32_t){1}, &last);
    announce(last.pCheckpointMarker);
    _exit(3);
}
