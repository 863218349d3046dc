#include "scenario.h"

#include <pthread.h>

SCENARIO(filters) {
    open_gpu(NULL);
    VkDebugUtilsMessengerEXT all =
        make_messenger(printer_info("all", ALL_SEVERITIES, ALL_TYPES), NULL);
    VkDebugUtilsMessengerEXT errors =
        make_messenger(printer_info("errors", ERROR, ALL_TYPES), NULL);
    VkDebugUtilsMessengerEXT speed =
        make_messenger(printer_info("speed", ALL_SEVERITIES, PERFORMANCE), NULL);
    VkDebugUtilsObjectNameInfoEXT pool = MENTION(COMMAND_POOL, gpu.pool);
    send_message(INFO, GENERAL, message_data("a", 0, NULL));
    send_message(ERROR, GENERAL | PERFORMANCE, message_data("b", 1, &pool));
    destroy_messenger(all, NULL);
    send_message(WARNING, PERFORMANCE, message_data("c", 0, NULL));
    destroy_messenger(errors, NULL);
    destroy_messenger(speed, NULL);
    VkDebugUtilsMessengerCallbackDataEXT bare = message_data(NULL, 0, NULL);
    bare.pMessage = NULL;
    for (int i = 0; i < 3; i++)
        send_message(WARNING, GENERAL, bare);
}

/* With --log there are messages all along. */
SCENARIO(chained_messengers) {
    static VkDebugUtilsMessengerCreateInfoEXT second;
    second = printer_info("second", ALL_SEVERITIES, ALL_TYPES);
    VkDebugUtilsMessengerCreateInfoEXT first = printer_info("first", ALL_SEVERITIES, ALL_TYPES);
    first.pNext = &second;
    VkDebugUtilsMessengerCreateInfoEXT before = first;
    open_gpu(&(GpuOptions){.instance_next = &first});
    EXPECT(first.pfnUserCallback == before.pfnUserCallback &&
           second.pfnUserCallback == before.pfnUserCallback);
    NAME(INSTANCE, gpu.instance, "app");
    send_message(ERROR, GENERAL, message_data("between", 0, NULL));
}

SCENARIO(enrichment) {
    open_gpu(NULL);
    VkDebugUtilsMessengerEXT messenger =
        make_messenger(printer_info("m", WARNING | ERROR, ALL_TYPES), NULL);
    VkBuffer buffer = make_buffer(1, "mesh");
    VkCommandBuffer commands = gpu_begin(&gpu);
    NAME(QUEUE, gpu.queue, "graphics");
    NAME(PHYSICAL_DEVICE, gpu.physical_device, "adapter");
    for (int i = 0; i < 2; i++) {
        VkCommandBuffer target = i ? commands : NULL;
        begin_label(target, i ? "pass" : "frame");
        begin_label(target, "closed");
        end_label(target);
        insert_label(target, "inserted");
        begin_label(target, i ? "draw" : "upload");
    }
    VkDebugUtilsObjectNameInfoEXT objects[] = {MENTION(BUFFER, buffer), MENTION(QUEUE, gpu.queue),
                                               MENTION(COMMAND_BUFFER, commands),
                                               MENTION(PHYSICAL_DEVICE, gpu.physical_device)};
    send_message(WARNING, GENERAL, message_data("bare", 4, objects));
    EXPECT(!objects[0].pObjectName);
    send_message(WARNING, GENERAL, message_data("buffer", 1, objects));

    objects[0].pObjectName = "sender's";
    VkDebugUtilsMessengerCallbackDataEXT filled = message_data("filled", 3, objects);
    filled.queueLabelCount = 1;
    filled.pQueueLabels =
        &(VkDebugUtilsLabelEXT){VK_STRUCTURE_TYPE_DEBUG_UTILS_LABEL_EXT, NULL, "own"};
    send_message(WARNING, GENERAL, filled);
    vkDestroyBuffer(gpu.device, buffer, NULL);
    destroy_messenger(messenger, NULL);
}

/* Validation is never told the instance's name, so only we can add it. */
SCENARIO(validation_error) {
    open_gpu(NULL);
    NAME(INSTANCE, gpu.instance, "app");
    VkDebugUtilsMessengerEXT messenger =
        arguments[0] ? make_messenger(printer_info("m", ERROR, ALL_TYPES), NULL) : VK_NULL_HANDLE;
    VkImage image = make_image(8, "Wall");
    for (int i = 0; i < 12; i++) {
        VkImageViewCreateInfo info = gpu_view_info(image, VK_FORMAT_R8G8B8A8_UNORM);
        VkImageView view = VK_NULL_HANDLE;
        vkCreateImageView(gpu.device, &info, NULL, &view);
        vkDestroyImageView(gpu.device, view, NULL);
    }
    vkDestroyImage(gpu.device, image, NULL);
    destroy_messenger(messenger, NULL);
}

SCENARIO(driver_message) {
    open_gpu(NULL);
    VkDebugUtilsMessengerEXT messenger =
        make_messenger(printer_info("m", WARNING, ALL_TYPES), NULL);
    VkBuffer buffer = make_buffer(FAKE_NOISY_BUFFER_SIZE, "loud");
    vkDestroyBuffer(gpu.device, buffer, NULL);
    destroy_messenger(messenger, NULL);
}

SCENARIO(leak_with_messenger) {
    open_gpu(NULL);
    make_messenger(printer_info("m", WARNING, ALL_TYPES), NULL);
    make_buffer(48, "lost");
}

SCENARIO(messenger_allocator) {
    open_gpu(NULL);
    Allocations count = {0};
    VkAllocationCallbacks allocator = counting_allocator(&count);
    destroy_messenger(make_messenger(printer_info("m", ERROR, GENERAL), &allocator), &allocator);
    printf("%d %d\n", count.made, count.freed);
}

static VkBool32 print_report(VkDebugReportFlagsEXT flags, VkDebugReportObjectTypeEXT type,
                             uint64_t object, size_t location, int32_t code, const char *prefix,
                             const char *text, void *user) {
    if (strcmp(prefix, "Loader Message") != 0)
        printf("%u|%d|%s|%s\n", flags, type, prefix, text);
    return VK_FALSE;
}

SCENARIO(report_callback) {
    open_gpu(&(GpuOptions){.instance_extensions = {VK_EXT_DEBUG_REPORT_EXTENSION_NAME}});
    VkDebugReportCallbackCreateInfoEXT info = {
        VK_STRUCTURE_TYPE_DEBUG_REPORT_CALLBACK_CREATE_INFO_EXT, NULL,
        VK_DEBUG_REPORT_WARNING_BIT_EXT, print_report};
    VkDebugReportCallbackEXT callback;
    CHECK(INSTANCE_FUNCTION(&gpu, vkCreateDebugReportCallbackEXT)(gpu.instance, &info, NULL,
                                                                  &callback));
    make_buffer(1, "lost");
    send_message(INFO, GENERAL, message_data("filtered out", 0, NULL));
    gpu_close_device(&gpu);
    INSTANCE_FUNCTION(&gpu, vkDestroyDebugReportCallbackEXT)(gpu.instance, callback, NULL);
}

static void tag(VkBuffer buffer, uint64_t key, const void *data, size_t size) {
    void *copy = memcpy(malloc(size), data, size);
    VkDebugUtilsObjectTagInfoEXT info = {VK_STRUCTURE_TYPE_DEBUG_UTILS_OBJECT_TAG_INFO_EXT,
                                         NULL,
                                         VK_OBJECT_TYPE_BUFFER,
                                         (uint64_t)buffer,
                                         key,
                                         size,
                                         copy};
    CHECK(INSTANCE_FUNCTION(&gpu, vkSetDebugUtilsObjectTagEXT)(gpu.device, &info));
    free(copy);
}

SCENARIO(tags) {
    open_gpu(NULL);
    for (int i = 0; i < 2; i++) {
        VkBuffer buffer = make_buffer(1, NULL);
        tag(buffer, 1, "to be replaced", 14);
        tag(buffer, UINT64_MAX, "\0\1\0\xff", 4);
        tag(buffer, 1, "text", 5);
        if (i)
            vkDestroyBuffer(gpu.device, buffer, NULL);
    }
}

/* Names nothing but one image, and leaks all for validation to report. */
SCENARIO(mostly_unnamed) {
    open_gpu(NULL);
    make_buffer(1, NULL);
    VkImage image = make_image(8, "Wall");
    CHECK(vkBindImageMemory(gpu.device, image, make_memory(4096, NULL), 0));
    VkImageViewCreateInfo info = gpu_view_info(image, VK_FORMAT_R8G8B8A8_UNORM);
    VkImageView view;
    CHECK(vkCreateImageView(gpu.device, &info, NULL, &view));
}

enum {
    RACE_ROUNDS = 2000
};

static VkBuffer raced_buffer;
static VkCommandBuffer raced_commands;

static VkBool32 check_whole(VkDebugUtilsMessageSeverityFlagBitsEXT severity,
                            VkDebugUtilsMessageTypeFlagsEXT types,
                            const VkDebugUtilsMessengerCallbackDataEXT *data, void *count) {
    if (strcmp(data->pMessageIdName, "race") != 0)
        return VK_FALSE;
    EXPECT(strncmp(data->pObjects[0].pObjectName, "round ", strlen("round ")) == 0);
    for (uint32_t i = 0; i < data->cmdBufLabelCount; i++)
        EXPECT(strncmp(data->pCmdBufLabels[i].pLabelName, "label ", strlen("label ")) == 0);
    ++*(int *)count;
    return VK_FALSE;
}

static void *log_all_along(void *unused) {
    VkDebugUtilsObjectNameInfoEXT objects[] = {MENTION(BUFFER, raced_buffer),
                                               MENTION(QUEUE, gpu.queue),
                                               MENTION(COMMAND_BUFFER, raced_commands)};
    for (int i = 0; i < RACE_ROUNDS; i++) {
        send_message(WARNING, GENERAL, message_data("race", 3, objects));
        vkDestroyBuffer(gpu.device, make_buffer(1, "passing"), NULL);
    }
    return NULL;
}

SCENARIO(log_while_naming) {
    open_gpu(NULL);
    int count = 0;
    VkDebugUtilsMessengerCreateInfoEXT info = printer_info("", WARNING, GENERAL);
    info.pfnUserCallback = check_whole;
    info.pUserData = &count;
    VkDebugUtilsMessengerEXT messenger = make_messenger(info, NULL);
    raced_buffer = make_buffer(1, "round 0");
    raced_commands = gpu_begin(&gpu);
    pthread_t logger;
    pthread_create(&logger, NULL, log_all_along, NULL);
    for (long i = 0; i < RACE_ROUNDS; i++) {
        NAME(BUFFER, raced_buffer, numbered("round ", i * i));
        begin_label(raced_commands, numbered("label ", i));
        begin_label(NULL, "queue");
        vkDestroyBuffer(gpu.device, make_buffer(1, "passing"), NULL);
        end_label(NULL);
        end_label(raced_commands);
    }
    pthread_join(logger, NULL);
    printf("%d\n", count);
    destroy_messenger(messenger, NULL);
}

static void *wait_for_queue(void *unused) {
    CHECK(vkQueueWaitIdle(gpu.queue));
    return NULL;
}

/* One thread waits inside the driver for what the other does only after more calls. */
SCENARIO(wait_in_driver) {
    open_gpu(NULL);
    VkEvent event = make_event(NULL);
    VkCommandBuffer commands = gpu_begin(&gpu);
    begin_label(commands, "waiting");
    wait_for_event(commands, event);
    end_label(commands);
    CHECK(vkEndCommandBuffer(commands));
    SUBMIT(commands);
    pthread_t waiter;
    pthread_create(&waiter, NULL, wait_for_queue, NULL);
    VkDebugUtilsObjectNameInfoEXT objects[] = {MENTION(QUEUE, gpu.queue),
                                               MENTION(COMMAND_BUFFER, commands)};
    for (long i = 0; i < 500; i++) {
        vkDestroyBuffer(gpu.device, make_buffer(1, numbered("meanwhile ", i)), NULL);
        send_message(INFO, GENERAL, message_data("meanwhile", 2, objects));
    }
    CHECK(vkSetEvent(gpu.device, event));
    pthread_join(waiter, NULL);
    vkDestroyEvent(gpu.device, event, NULL);
}

SCENARIO(error_then_churn) {
    open_gpu(NULL);
    send_message(ERROR, GENERAL, message_data("early error", 0, NULL));
    send_message(WARNING, GENERAL, message_data("early warning", 0, NULL));
    for (int i = 0; i < 5000; i++)
        vkDestroyBuffer(gpu.device, make_buffer(1, NULL), NULL);
}

SCENARIO(inserted_labels) {
    open_gpu(NULL);
    VkDebugUtilsMessengerEXT messenger = make_messenger(printer_info("m", WARNING, GENERAL), NULL);
    VkCommandBuffer commands = gpu_begin(&gpu);
    VkDebugUtilsObjectNameInfoEXT objects[] = {MENTION(QUEUE, gpu.queue),
                                               MENTION(COMMAND_BUFFER, commands)};
    begin_label(NULL, "frame");
    insert_label(NULL, "uploaded");
    insert_label(commands, "start");
    send_message(WARNING, GENERAL, message_data("outside", 2, objects));
    begin_label(commands, "pass");
    insert_label(commands, "wall");
    insert_label(commands, "roof");
    send_message(WARNING, GENERAL, message_data("inside", 2, objects));
    end_label(commands);
    end_label(NULL);
    send_message(WARNING, GENERAL, message_data("ended", 2, objects));
    insert_label(commands, "stale");
    CHECK(vkEndCommandBuffer(commands));
    CHECK(vkResetCommandPool(gpu.device, gpu.pool, 0));
    send_message(WARNING, GENERAL, message_data("reset", 2, objects));
    destroy_messenger(messenger, NULL);
}

static VKAPI_ATTR VkBool32 VKAPI_CALL skip_call(VkDebugUtilsMessageSeverityFlagBitsEXT severity,
                                                VkDebugUtilsMessageTypeFlagsEXT types,
                                                const VkDebugUtilsMessengerCallbackDataEXT *data,
                                                void *user_data) {
    return VK_TRUE;
}

/* Validation then keeps a bad call from the driver. */
static VkDebugUtilsMessengerEXT make_skipping_messenger(void) {
    VkDebugUtilsMessengerCreateInfoEXT info = printer_info("m", ERROR, ALL_TYPES);
    info.pfnUserCallback = skip_call;
    return make_messenger(info, NULL);
}

SCENARIO(unbound_buffer) {
    open_gpu(NULL);
    VkDebugUtilsMessengerEXT messenger = make_skipping_messenger();
    VkBuffer buffer = make_buffer(16, arguments[0]);
    VkCommandBuffer commands = gpu_begin(&gpu);
    insert_label(commands, "fill");
    vkCmdFillBuffer(commands, buffer, 0, 16, 0);
    vkDestroyBuffer(gpu.device, buffer, NULL);
    destroy_messenger(messenger, NULL);
}

SCENARIO(null_arrays) {
    open_gpu(NULL);
    VkDebugUtilsMessengerEXT messenger = make_skipping_messenger();
    VkCommandBuffer commands = gpu_begin(&gpu);
    VkSubmitInfo batch = {.sType = VK_STRUCTURE_TYPE_SUBMIT_INFO, .commandBufferCount = 1};
    vkFreeCommandBuffers(gpu.device, gpu.pool, 1, NULL);
    vkCmdExecuteCommands(commands, 1, NULL);
    vkCmdBeginRenderPass(commands, NULL, VK_SUBPASS_CONTENTS_INLINE);
    EXPECT(vkQueueSubmit(gpu.queue, 1, NULL, VK_NULL_HANDLE) < 0);
    EXPECT(vkQueueSubmit(gpu.queue, 1, &batch, VK_NULL_HANDLE) < 0);
    destroy_messenger(messenger, NULL);
}

static VKAPI_ATTR void *VKAPI_CALL refuse(void *user_data, size_t size, size_t alignment,
                                          VkSystemAllocationScope scope) {
    return NULL;
}

SCENARIO(refused_allocation) {
    open_gpu(NULL);
    VkAllocationCallbacks allocator = counting_allocator(&(Allocations){0});
    allocator.pfnAllocation = refuse;
    VkBufferCreateInfo info = gpu_buffer_info(16, VK_BUFFER_USAGE_TRANSFER_DST_BIT);
    VkBuffer buffer;
    EXPECT(vkCreateBuffer(gpu.device, &info, &allocator, &buffer) == VK_ERROR_OUT_OF_HOST_MEMORY);
}

/* Takes the types, and then the texts. */
SCENARIO(driver_errors) {
    typedef void (*PFN_vkSayErrorFAKE)(VkDevice, VkFlags, const char *);
    open_gpu(NULL);
    for (char **text = arguments + 1; *text; text++)
        DEVICE_FUNCTION(&gpu, vkSayErrorFAKE)(gpu.device, (VkFlags)number_argument(0), *text);
}

/* The fake driver gives all samplers one handle. */
SCENARIO(shared_handle_names) {
    open_gpu(NULL);
    VkSamplerCreateInfo info = {.sType = VK_STRUCTURE_TYPE_SAMPLER_CREATE_INFO};
    VkSampler samplers[2];
    CHECK(vkCreateSampler(gpu.device, &info, NULL, &samplers[0]));
    NAME(SAMPLER, samplers[0], "linear");
    CHECK(vkCreateSampler(gpu.device, &info, NULL, &samplers[1]));
}
