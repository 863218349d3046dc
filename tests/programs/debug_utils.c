/* The scenarios' helpers for commands, labels and messages. */
#include "scenario.h"

VkCommandBuffer make_commands(VkCommandBufferLevel level, const char *name) {
    VkCommandBufferAllocateInfo info = {VK_STRUCTURE_TYPE_COMMAND_BUFFER_ALLOCATE_INFO, NULL,
                                        gpu.pool, level, 1};
    VkCommandBuffer commands;
    CHECK(vkAllocateCommandBuffers(gpu.device, &info, &commands));
    if (name)
        NAME(COMMAND_BUFFER, commands, name);
    return commands;
}

void begin_commands(VkCommandBuffer commands, VkCommandBufferUsageFlags flags) {
    VkCommandBufferInheritanceInfo nothing = {VK_STRUCTURE_TYPE_COMMAND_BUFFER_INHERITANCE_INFO};
    VkCommandBufferBeginInfo info = {VK_STRUCTURE_TYPE_COMMAND_BUFFER_BEGIN_INFO, NULL, flags,
                                     &nothing};
    CHECK(vkBeginCommandBuffer(commands, &info));
}

void submit(VkCommandBuffer const *commands) {
    VkSubmitInfo info = {VK_STRUCTURE_TYPE_SUBMIT_INFO, .pCommandBuffers = commands};
    while (commands[info.commandBufferCount])
        info.commandBufferCount++;
    CHECK(vkQueueSubmit(gpu.queue, 1, &info, VK_NULL_HANDLE));
}

static VkDebugUtilsLabelEXT label_info(const char *text) {
    return (VkDebugUtilsLabelEXT){
        VK_STRUCTURE_TYPE_DEBUG_UTILS_LABEL_EXT, NULL, text, {1, 0.2F, 0, 1}};
}

void begin_label(VkCommandBuffer commands, const char *text) {
    VkDebugUtilsLabelEXT info = label_info(text);
    if (commands)
        INSTANCE_FUNCTION(&gpu, vkCmdBeginDebugUtilsLabelEXT)(commands, &info);
    else
        INSTANCE_FUNCTION(&gpu, vkQueueBeginDebugUtilsLabelEXT)(gpu.queue, &info);
}

void insert_label(VkCommandBuffer commands, const char *text) {
    VkDebugUtilsLabelEXT info = label_info(text);
    if (commands)
        INSTANCE_FUNCTION(&gpu, vkCmdInsertDebugUtilsLabelEXT)(commands, &info);
    else
        INSTANCE_FUNCTION(&gpu, vkQueueInsertDebugUtilsLabelEXT)(gpu.queue, &info);
}

void end_label(VkCommandBuffer commands) {
    if (commands)
        INSTANCE_FUNCTION(&gpu, vkCmdEndDebugUtilsLabelEXT)(commands);
    else
        INSTANCE_FUNCTION(&gpu, vkQueueEndDebugUtilsLabelEXT)(gpu.queue);
}

static void print_labels(const VkDebugUtilsLabelEXT *labels, uint32_t count) {
    for (uint32_t i = 0; i < count; i++)
        printf("%s%s%s", i ? "," : "", labels[i].pLabelName,
               labels[i].color[1] == 0.2F ? "" : "(plain)");
    putchar('|');
}

static VkBool32 print(VkDebugUtilsMessageSeverityFlagBitsEXT severity,
                      VkDebugUtilsMessageTypeFlagsEXT types,
                      const VkDebugUtilsMessengerCallbackDataEXT *data, void *name) {
    if (data->pMessageIdName && strcmp(data->pMessageIdName, "Loader Message") == 0)
        return VK_FALSE;
    flockfile(stdout);
    printf("%s|%s|", (const char *)name, data->pMessageIdName ? data->pMessageIdName : "-");
    for (uint32_t i = 0; i < data->objectCount; i++)
        printf("%s%s", i ? "," : "",
               data->pObjects[i].pObjectName ? data->pObjects[i].pObjectName : "-");
    putchar('|');
    print_labels(data->pQueueLabels, data->queueLabelCount);
    print_labels(data->pCmdBufLabels, data->cmdBufLabelCount);
    const char *text = data->pMessage ? data->pMessage : "-";
    printf("%.*s\n", (int)strcspn(text, "\n"), text);
    funlockfile(stdout);
    return VK_FALSE;
}

VkDebugUtilsMessengerCreateInfoEXT printer_info(const char *name, VkFlags severities,
                                                VkFlags types) {
    return (VkDebugUtilsMessengerCreateInfoEXT){
        VK_STRUCTURE_TYPE_DEBUG_UTILS_MESSENGER_CREATE_INFO_EXT,
        NULL,
        0,
        severities,
        types,
        print,
        (void *)name};
}

VkDebugUtilsMessengerEXT make_messenger(VkDebugUtilsMessengerCreateInfoEXT info,
                                        const VkAllocationCallbacks *allocator) {
    VkDebugUtilsMessengerEXT messenger;
    CHECK(INSTANCE_FUNCTION(&gpu, vkCreateDebugUtilsMessengerEXT)(gpu.instance, &info, allocator,
                                                                  &messenger));
    return messenger;
}

void destroy_messenger(VkDebugUtilsMessengerEXT messenger, const VkAllocationCallbacks *allocator) {
    INSTANCE_FUNCTION(&gpu, vkDestroyDebugUtilsMessengerEXT)(gpu.instance, messenger, allocator);
}

VkDebugUtilsMessengerCallbackDataEXT message_data(const char *id, uint32_t count,
                                                  const VkDebugUtilsObjectNameInfoEXT *objects) {
    return (VkDebugUtilsMessengerCallbackDataEXT){
        VK_STRUCTURE_TYPE_DEBUG_UTILS_MESSENGER_CALLBACK_DATA_EXT, .pMessageIdName = id,
        .pMessage = "text", .objectCount = count, .pObjects = objects};
}

void send_message(VkFlags severity, VkFlags types, VkDebugUtilsMessengerCallbackDataEXT data) {
    INSTANCE_FUNCTION(&gpu, vkSubmitDebugUtilsMessageEXT)
    (gpu.instance, (VkDebugUtilsMessageSeverityFlagBitsEXT)severity, types, &data);
}

static void *allocate(void *count, size_t size, size_t alignment, VkSystemAllocationScope scope) {
    ((Allocations *)count)->made++;
    return calloc(1, size);
}

static void *reallocate(void *count, void *old, size_t size, size_t alignment,
                        VkSystemAllocationScope scope) {
    ((Allocations *)count)->made += !old;
    return realloc(old, size);
}

static void release(void *count, void *memory) {
    ((Allocations *)count)->freed += memory != NULL;
    free(memory);
}

VkAllocationCallbacks counting_allocator(Allocations *count) {
    return (VkAllocationCallbacks){count, allocate, reallocate, release};
}
