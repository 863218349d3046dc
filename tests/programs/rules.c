/* Breaks each rule in turn. Before each it prints "expect|" and the ids that should follow. */
#include "scenario.h"

#define NAME_INFO "VkDebugUtilsObjectNameInfoEXT-"
#define TAG_INFO "VkDebugUtilsObjectTagInfoEXT-"
#define CREATE_INFO "VkDebugUtilsMessengerCreateInfoEXT-"
#define DATA "VkDebugUtilsMessengerCallbackDataEXT-"
#define SET_NAME "vkSetDebugUtilsObjectNameEXT-"
#define SET_TAG "vkSetDebugUtilsObjectTagEXT-"
#define SUBMIT_MESSAGE "vkSubmitDebugUtilsMessageEXT-"
#define CREATE "vkCreateDebugUtilsMessengerEXT-"
#define DESTROY "vkDestroyDebugUtilsMessengerEXT-"
#define JUNK 0xdead0
#define WRONG_TYPE VK_STRUCTURE_TYPE_APPLICATION_INFO

/* Straight into the layer: the loader's own functions would crash on some of these first. */
#define CALL(name) DEVICE_FUNCTION(&gpu, name)

static const VkApplicationInfo foreign = {WRONG_TYPE};

static void expect(const char *ids) {
    printf("expect|%s\n", ids);
}

static void name(VkObjectType type, uint64_t handle, const char *ids) {
    VkDebugUtilsObjectNameInfoEXT info = {VK_STRUCTURE_TYPE_DEBUG_UTILS_OBJECT_NAME_INFO_EXT, NULL,
                                          type, handle, "new"};
    expect(ids);
    CHECK(CALL(vkSetDebugUtilsObjectNameEXT)(gpu.device, &info));
}

static VkDebugUtilsObjectTagInfoEXT tag_info(VkObjectType type, uint64_t handle) {
    return (VkDebugUtilsObjectTagInfoEXT){
        VK_STRUCTURE_TYPE_DEBUG_UTILS_OBJECT_TAG_INFO_EXT, NULL, type, handle, 1, 1, "x"};
}

static void tag(VkDebugUtilsObjectTagInfoEXT info, const char *ids) {
    expect(ids);
    CHECK(CALL(vkSetDebugUtilsObjectTagEXT)(gpu.device, &info));
}

/* Copies `good`, changes it, and gives it to `call`. */
#define WITH(good, change, call, ids)                                                              \
    do {                                                                                           \
        __typeof__(good) bad = good;                                                               \
        (change);                                                                                  \
        call(bad, ids);                                                                            \
    } while (0)

static void name_with(VkDebugUtilsObjectNameInfoEXT info, const char *ids) {
    expect(ids);
    CHECK(CALL(vkSetDebugUtilsObjectNameEXT)(gpu.device, &info));
}

static void break_naming(void) {
    const VkObjectType buffer = VK_OBJECT_TYPE_BUFFER;
    uint64_t good = (uint64_t)make_buffer(1, "good");
    VkBuffer gone = make_buffer(1, "Old Name");
    vkDestroyBuffer(gpu.device, gone, NULL);
    name(buffer, JUNK, NAME_INFO "objectType-02590");
    name(buffer, (uint64_t)gone, NAME_INFO "objectType-02590");
    name(VK_OBJECT_TYPE_IMAGE, good, NAME_INFO "objectType-02590");
    name(buffer, 0, SET_NAME "pNameInfo-02588");
    name(VK_OBJECT_TYPE_UNKNOWN, good, SET_NAME "pNameInfo-02587");
    name(VK_OBJECT_TYPE_UNKNOWN, 0,
         SET_NAME "pNameInfo-02587 " SET_NAME "pNameInfo-02588 " NAME_INFO "objectType-02589");
    name((VkObjectType)777, good, NAME_INFO "objectType-parameter");
    VkDebugUtilsObjectNameInfoEXT info = MENTION(BUFFER, good);
    WITH(info, bad.sType = WRONG_TYPE, name_with, NAME_INFO "sType-sType");
    WITH(info, bad.pObjectName = "not UTF-8 \xff", name_with, NAME_INFO "pObjectName-parameter");

    VkDebugUtilsObjectTagInfoEXT fine = tag_info(buffer, good);
    tag(tag_info(buffer, JUNK), TAG_INFO "objectHandle-01910");
    tag(tag_info(buffer, 0), TAG_INFO "objectHandle-01910");
    tag(tag_info(VK_OBJECT_TYPE_UNKNOWN, good), TAG_INFO "objectType-01908");
    tag(tag_info((VkObjectType)777, good), TAG_INFO "objectType-parameter");
    WITH(fine, bad.sType = WRONG_TYPE, tag, TAG_INFO "sType-sType");
    WITH(fine, bad.pNext = &foreign, tag, TAG_INFO "pNext-pNext");
    WITH(fine, bad.tagSize = 0, tag, TAG_INFO "tagSize-arraylength");
    WITH(fine, bad.pTag = NULL, tag, TAG_INFO "pTag-parameter");
}

/* Newer loaders read these themselves, and crash. */
static void break_what_the_loader_reads(void) {
    VkDebugUtilsObjectNameInfoEXT info = MENTION(COMMAND_POOL, gpu.pool);
    VkDebugUtilsObjectTagInfoEXT fine = tag_info(info.objectType, info.objectHandle);
    name(VK_OBJECT_TYPE_PHYSICAL_DEVICE, JUNK, NAME_INFO "objectType-02590");
    expect(SET_NAME "pNameInfo-parameter " SET_NAME "device-parameter");
    CALL(vkSetDebugUtilsObjectNameEXT)(gpu.device, NULL);
    CALL(vkSetDebugUtilsObjectNameEXT)((VkDevice)JUNK, &info);
    expect(SET_TAG "pTagInfo-parameter " SET_TAG "device-parameter");
    CALL(vkSetDebugUtilsObjectTagEXT)(gpu.device, NULL);
    CALL(vkSetDebugUtilsObjectTagEXT)(NULL, &fine);
}

static void break_ancestry(void) {
    Gpu other = gpu_open(NULL);
    name(VK_OBJECT_TYPE_INSTANCE, (uint64_t)other.instance, SET_NAME "pNameInfo-07872");
    name(VK_OBJECT_TYPE_PHYSICAL_DEVICE, (uint64_t)other.physical_device,
         SET_NAME "pNameInfo-07873");
    name(VK_OBJECT_TYPE_COMMAND_POOL, (uint64_t)other.pool, SET_NAME "pNameInfo-07874");
    tag(tag_info(VK_OBJECT_TYPE_INSTANCE, (uint64_t)other.instance), SET_TAG "pNameInfo-07875");
    tag(tag_info(VK_OBJECT_TYPE_PHYSICAL_DEVICE, (uint64_t)other.physical_device),
        SET_TAG "pNameInfo-07876");
    tag(tag_info(VK_OBJECT_TYPE_DEVICE, (uint64_t)other.device), SET_TAG "pNameInfo-07877");

    Gpu ours = gpu;
    gpu = other;
    VkDebugUtilsMessengerEXT theirs =
        make_messenger(printer_info("other", INFO, PERFORMANCE), NULL);
    gpu = ours;
    expect(DESTROY "messenger-parent");
    destroy_messenger(theirs, NULL);
    gpu = other;
    destroy_messenger(theirs, NULL);
    gpu = ours;
    gpu_close(&other);
}

static void insert_on_queue(VkDebugUtilsLabelEXT label, const char *ids) {
    expect(ids);
    CALL(vkQueueInsertDebugUtilsLabelEXT)(gpu.queue, &label);
}

/* The ids are the rule's for each of the three commands. */
static void use_all_three(VkCommandBuffer commands, const char *rule) {
    const VkDebugUtilsLabelEXT label = {VK_STRUCTURE_TYPE_DEBUG_UTILS_LABEL_EXT, NULL, "label"};
    printf("expect|vkCmdBeginDebugUtilsLabelEXT-%s vkCmdInsertDebugUtilsLabelEXT-%s "
           "vkCmdEndDebugUtilsLabelEXT-%s\n",
           rule, rule, rule);
    CALL(vkCmdBeginDebugUtilsLabelEXT)(commands, &label);
    CALL(vkCmdInsertDebugUtilsLabelEXT)(commands, &label);
    CALL(vkCmdEndDebugUtilsLabelEXT)(commands);
}

static void break_labels(void) {
    VkDebugUtilsLabelEXT label = {VK_STRUCTURE_TYPE_DEBUG_UTILS_LABEL_EXT, NULL, "label"};
    WITH(label, bad.sType = WRONG_TYPE, insert_on_queue, "VkDebugUtilsLabelEXT-sType-sType");
    WITH(label, bad.pNext = &foreign, insert_on_queue, "VkDebugUtilsLabelEXT-pNext-pNext");
    WITH(label, bad.pLabelName = NULL, insert_on_queue,
         "VkDebugUtilsLabelEXT-pLabelName-parameter");
    expect("vkQueueBeginDebugUtilsLabelEXT-pLabelInfo-parameter "
           "vkQueueInsertDebugUtilsLabelEXT-pLabelInfo-parameter");
    CALL(vkQueueBeginDebugUtilsLabelEXT)(gpu.queue, NULL);
    CALL(vkQueueInsertDebugUtilsLabelEXT)(gpu.queue, NULL);
    end_label(NULL);
    expect("vkQueueEndDebugUtilsLabelEXT-None-01911");
    end_label(NULL);
    expect("vkQueueBeginDebugUtilsLabelEXT-queue-parameter "
           "vkQueueInsertDebugUtilsLabelEXT-queue-parameter "
           "vkQueueEndDebugUtilsLabelEXT-queue-parameter");
    CALL(vkQueueBeginDebugUtilsLabelEXT)((VkQueue)JUNK, &label);
    CALL(vkQueueInsertDebugUtilsLabelEXT)(NULL, &label);
    CALL(vkQueueEndDebugUtilsLabelEXT)((VkQueue)gpu.device);

    use_all_three((VkCommandBuffer)JUNK, "commandBuffer-parameter");
    use_all_three(NULL, "commandBuffer-parameter");
    use_all_three(make_commands(VK_COMMAND_BUFFER_LEVEL_PRIMARY, NULL), "commandBuffer-recording");
    VkCommandBuffer commands = gpu_begin(&gpu);
    expect("vkCmdBeginDebugUtilsLabelEXT-pLabelInfo-parameter "
           "vkCmdInsertDebugUtilsLabelEXT-pLabelInfo-parameter");
    CALL(vkCmdBeginDebugUtilsLabelEXT)(commands, NULL);
    CALL(vkCmdInsertDebugUtilsLabelEXT)(commands, NULL);
    end_label(commands);
    end_label(commands);
    expect("vkCmdEndDebugUtilsLabelEXT-commandBuffer-01912");
    gpu_run(&gpu, commands);

    commands = make_commands(VK_COMMAND_BUFFER_LEVEL_SECONDARY, NULL);
    begin_commands(commands, 0);
    expect("vkCmdEndDebugUtilsLabelEXT-commandBuffer-01913 vkEndCommandBuffer-commandBuffer-01815");
    end_label(commands);
    begin_label(commands, "left open");
    CHECK(vkEndCommandBuffer(commands));
}

static void break_queue_family(void) {
    VkCommandPool pool = gpu.pool;
    VkCommandPoolCreateInfo info = {VK_STRUCTURE_TYPE_COMMAND_POOL_CREATE_INFO, NULL, 0,
                                    FAKE_SPARSE_FAMILY};
    CHECK(vkCreateCommandPool(gpu.device, &info, NULL, &gpu.pool));
    use_all_three(gpu_begin(&gpu), "commandBuffer-cmdpool");
    vkDestroyCommandPool(gpu.device, gpu.pool, NULL);
    gpu.pool = pool;
}

static void create_with(VkDebugUtilsMessengerCreateInfoEXT info, const char *ids) {
    expect(ids);
    destroy_messenger(make_messenger(info, NULL), NULL);
}

static VkBool32 call_vulkan(VkDebugUtilsMessageSeverityFlagBitsEXT severity,
                            VkDebugUtilsMessageTypeFlagsEXT types,
                            const VkDebugUtilsMessengerCallbackDataEXT *data, void *user) {
    NAME(COMMAND_POOL, gpu.pool, "from a callback");
    return VK_FALSE;
}

static void break_messengers(void) {
    VkDebugUtilsMessengerCreateInfoEXT info = printer_info("extra", INFO, PERFORMANCE);
    WITH(info, bad.sType = WRONG_TYPE, create_with, CREATE_INFO "sType-sType");
    WITH(info, bad.flags = 1, create_with, CREATE_INFO "flags-zerobitmask");
    WITH(info, bad.messageSeverity = 2, create_with, CREATE_INFO "messageSeverity-parameter");
    WITH(info, bad.messageSeverity = 0, create_with, CREATE_INFO "messageSeverity-requiredbitmask");
    WITH(info, bad.messageType = 1 << 20, create_with, CREATE_INFO "messageType-parameter");
    WITH(info, bad.messageType = 0, create_with, CREATE_INFO "messageType-requiredbitmask");
    WITH(info, bad.pfnUserCallback = NULL, create_with, CREATE_INFO "pfnUserCallback-parameter");

    Allocations count = {0};
    VkAllocationCallbacks allocator = counting_allocator(&count);
    VkAllocationCallbacks empty = {0};
    VkDebugUtilsMessengerEXT messenger;
    PFN_vkCreateDebugUtilsMessengerEXT create =
        INSTANCE_FUNCTION(&gpu, vkCreateDebugUtilsMessengerEXT);
    expect(CREATE "pCreateInfo-parameter " CREATE "pMessenger-parameter " CREATE
                  "pAllocator-parameter");
    EXPECT(create(gpu.instance, NULL, NULL, &messenger) < 0 &&
           create(gpu.instance, &info, NULL, NULL) < 0 &&
           create(gpu.instance, &info, &empty, &messenger) < 0);
    expect(DESTROY "messenger-01915 " DESTROY "messenger-01916 " DESTROY "pAllocator-parameter");
    destroy_messenger(make_messenger(info, &allocator), NULL);
    destroy_messenger(make_messenger(info, NULL), &allocator);
    destroy_messenger(make_messenger(info, &allocator), &empty);
    expect(DESTROY "messenger-parameter");
    destroy_messenger((VkDebugUtilsMessengerEXT)JUNK, NULL);
    destroy_messenger(VK_NULL_HANDLE, NULL);

    info = printer_info("", ALL_SEVERITIES, ALL_TYPES);
    info.pfnUserCallback = call_vulkan;
    messenger = make_messenger(info, NULL);
    expect("PFN_vkDebugUtilsMessengerCallbackEXT-None-04769");
    send_message(INFO, GENERAL, message_data("fine", 0, NULL));
    destroy_messenger(messenger, NULL);
}

static void send_with(VkDebugUtilsMessengerCallbackDataEXT data, const char *ids) {
    expect(ids);
    send_message(INFO, GENERAL, data);
}

static void break_messages(void) {
    VkDebugUtilsMessengerCallbackDataEXT data = message_data("fine", 0, NULL);
    VkDeviceAddressBindingCallbackDataEXT last = {
        VK_STRUCTURE_TYPE_DEVICE_ADDRESS_BINDING_CALLBACK_DATA_EXT};
    VkDeviceAddressBindingCallbackDataEXT twice = {last.sType, &last};
    WITH(data, bad.pNext = &last, send_with, "");
    WITH(data, bad.sType = WRONG_TYPE, send_with, DATA "sType-sType");
    WITH(data, bad.pNext = &foreign, send_with, DATA "pNext-pNext");
    WITH(data, bad.pNext = &twice, send_with, DATA "sType-unique");
    WITH(data, bad.flags = 1, send_with, DATA "flags-zerobitmask");
    WITH(data, bad.pMessageIdName = "\xff", send_with, DATA "pMessageIdName-parameter");
    WITH(data, bad.pMessage = "\xff", send_with, DATA "pMessage-parameter");
    WITH(data, bad.queueLabelCount = 1, send_with, DATA "pQueueLabels-parameter");
    WITH(data, bad.cmdBufLabelCount = 1, send_with, DATA "pCmdBufLabels-parameter");
    WITH(data, bad.objectCount = 1, send_with, DATA "pObjects-parameter");
    VkDebugUtilsObjectNameInfoEXT objects[] = {MENTION(UNKNOWN, 1), MENTION(BUFFER, JUNK)};
    send_with(message_data("fine", 2, objects),
              SUBMIT_MESSAGE "objectType-02591 " NAME_INFO "objectType-02590");
    expect(SUBMIT_MESSAGE "messageSeverity-parameter " SUBMIT_MESSAGE
                          "messageTypes-parameter " SUBMIT_MESSAGE
                          "messageTypes-requiredbitmask " SUBMIT_MESSAGE "pCallbackData-parameter");
    send_message(INFO | WARNING, GENERAL, data);
    send_message(INFO, 1 << 20, data);
    send_message(INFO, 0, data);
    INSTANCE_FUNCTION(&gpu, vkSubmitDebugUtilsMessageEXT)(gpu.instance, INFO, GENERAL, NULL);
}

/* The argument is "old" or "new" for the loader, or "fake" for the old one and the fake driver. */
SCENARIO(break_rules) {
    open_gpu(NULL);
    VkDebugUtilsMessengerEXT messenger =
        make_messenger(printer_info("got", ERROR, ALL_TYPES), NULL);
    break_naming();
    break_ancestry();
    break_labels();
    if (strcmp(arguments[0], "new") != 0)
        break_what_the_loader_reads();
    if (strcmp(arguments[0], "fake") == 0)
        break_queue_family();
    break_messengers();
    break_messages();
    destroy_messenger(messenger, NULL);
}
