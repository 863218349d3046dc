/* Three messengers with different filters: a log, a debugger break, and a printer of warnings. */
#include "gpu.h"

#include <gpunames.h>

#include <signal.h>
#include <stdio.h>
#include <stdlib.h>

typedef VkDebugUtilsMessageSeverityFlagBitsEXT Severity;
typedef VkDebugUtilsMessengerCallbackDataEXT CallbackData;

#define ERROR VK_DEBUG_UTILS_MESSAGE_SEVERITY_ERROR_BIT_EXT
#define WARNING VK_DEBUG_UTILS_MESSAGE_SEVERITY_WARNING_BIT_EXT
#define INFO VK_DEBUG_UTILS_MESSAGE_SEVERITY_INFO_BIT_EXT
#define PERFORMANCE VK_DEBUG_UTILS_MESSAGE_TYPE_PERFORMANCE_BIT_EXT
#define VALIDATION VK_DEBUG_UTILS_MESSAGE_TYPE_VALIDATION_BIT_EXT

static VkBool32 print(Severity severity, VkDebugUtilsMessageTypeFlagsEXT types,
                      const CallbackData *data, void *prefix) {
    (void)types;
    printf("%s: %s: %s", (const char *)prefix, severity == ERROR ? "error" : "warning",
           data->pMessage);
    for (uint32_t i = 0; i < data->objectCount; i++)
        printf(" [%s]", data->pObjects[i].pObjectName ? data->pObjects[i].pObjectName : "unnamed");
    putchar('\n');
    return VK_FALSE;
}

static VkBool32 debug_break(Severity severity, VkDebugUtilsMessageTypeFlagsEXT types,
                            const CallbackData *data, void *prefix) {
    if (getenv("BREAK_ON_ERROR"))
        raise(SIGTRAP);
    return print(severity, types, data, prefix);
}

static VkDebugUtilsMessengerEXT listen(const Gpu *gpu, VkFlags severities,
                                       PFN_vkDebugUtilsMessengerCallbackEXT callback,
                                       char *prefix) {
    VkDebugUtilsMessengerCreateInfoEXT info = {
        VK_STRUCTURE_TYPE_DEBUG_UTILS_MESSENGER_CREATE_INFO_EXT,
        NULL,
        0,
        severities,
        VALIDATION | PERFORMANCE,
        callback,
        prefix};
    VkDebugUtilsMessengerEXT messenger;
    CHECK(INSTANCE_FUNCTION(gpu, vkCreateDebugUtilsMessengerEXT)(gpu->instance, &info, NULL,
                                                                 &messenger));
    return messenger;
}

/* The message gives only the handle. Under gpunames the callbacks get its name too. */
static void send(const Gpu *gpu, Severity severity, const char *text) {
    VkDebugUtilsObjectNameInfoEXT pool = {VK_STRUCTURE_TYPE_DEBUG_UTILS_OBJECT_NAME_INFO_EXT, NULL,
                                          VK_OBJECT_TYPE_COMMAND_POOL, (uint64_t)gpu->pool};
    CallbackData data = {VK_STRUCTURE_TYPE_DEBUG_UTILS_MESSENGER_CALLBACK_DATA_EXT,
                         .pMessageIdName = "example", .pMessage = text, .objectCount = 1,
                         .pObjects = &pool};
    INSTANCE_FUNCTION(gpu, vkSubmitDebugUtilsMessageEXT)
    (gpu->instance, severity, PERFORMANCE, &data);
}

int main(void) {
    Gpu gpu = gpu_open(NULL);
    GPUNAMES_INIT(gpu.instance);
    GPUNAMES_NAME(gpu.device, gpu.pool, "Upload pool");
    VkDebugUtilsMessengerEXT messengers[] = {
        listen(&gpu, ERROR | WARNING, print, "log"),
        listen(&gpu, ERROR, debug_break, "would break"),
        listen(&gpu, WARNING, print, "print"),
    };
    send(&gpu, INFO, "the pool is in use");
    send(&gpu, WARNING, "the pool is nearly full");
    send(&gpu, ERROR, "the pool is full");
    for (size_t i = 0; i < sizeof messengers / sizeof *messengers; i++)
        INSTANCE_FUNCTION(&gpu, vkDestroyDebugUtilsMessengerEXT)(gpu.instance, messengers[i], NULL);
    gpu_close(&gpu);
    return 0;
}
