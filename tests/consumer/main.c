/* Uses the installed header with volk, as C and as C++. With an argument it leaves the extension
 * out. It prints how many of the macros' arguments were evaluated. */
#define VOLK_IMPLEMENTATION
#include <volk.h>

#include <gpunames.h>

#include <stdio.h>

void label_elsewhere(VkQueue queue, int stop_early);

static int evaluated;

static int counted(int value) {
    evaluated++;
    return value;
}

static void use_header(VkDevice device) {
    static VkBufferCreateInfo info;
    info.sType = VK_STRUCTURE_TYPE_BUFFER_CREATE_INFO;
    info.size = 1;
    info.usage = VK_BUFFER_USAGE_TRANSFER_DST_BIT;
    VkBuffer buffers[3];
    VkQueue queue;
    for (int i = 0; i < 3; i++)
        vkCreateBuffer(device, &info, NULL, &buffers[i]);
    vkGetDeviceQueue(device, 0, 0, &queue);
    const char *foreign = "100%s";
    GPUNAMES_NAME(device, buffers[counted(0)], "crate/%d/%s", counted(7), "lid");
    GPUNAMES_NAME(device, buffers[1], foreign);
    GPUNAMES_NAME_AS(device, VK_OBJECT_TYPE_BUFFER, buffers[2], "%0300d", 5);
    GPUNAMES_NAME(device, queue, "Graphics");
    GPUNAMES_TAG(device, buffers[0], 42, "abc", (size_t)counted(3));
    GPUNAMES_BEGIN_COLOR(queue, 0x102030, "Frame %d", counted(1));
    label_elsewhere(queue, 1);
    GPUNAMES_INSERT(queue, "After");
    GPUNAMES_END(queue);
    GPUNAMES_FRAME(queue);
}

int main(int count, char **words) {
    (void)words;
    static VkInstanceCreateInfo instance_info;
    static VkDeviceQueueCreateInfo queue_info;
    static VkDeviceCreateInfo device_info;
    static const char *const extension = VK_EXT_DEBUG_UTILS_EXTENSION_NAME;
    static const float priority = 1;
    instance_info.sType = VK_STRUCTURE_TYPE_INSTANCE_CREATE_INFO;
    instance_info.enabledExtensionCount = count == 1;
    instance_info.ppEnabledExtensionNames = &extension;
    queue_info.sType = VK_STRUCTURE_TYPE_DEVICE_QUEUE_CREATE_INFO;
    queue_info.queueCount = 1;
    queue_info.pQueuePriorities = &priority;
    device_info.sType = VK_STRUCTURE_TYPE_DEVICE_CREATE_INFO;
    device_info.queueCreateInfoCount = 1;
    device_info.pQueueCreateInfos = &queue_info;

    VkInstance instance;
    VkPhysicalDevice adapter;
    VkDevice device;
    uint32_t one = 1;
    if (volkInitialize() < 0 || vkCreateInstance(&instance_info, NULL, &instance) < 0)
        return 1;
    volkLoadInstance(instance);
    GPUNAMES_INIT(instance);
    if (vkEnumeratePhysicalDevices(instance, &one, &adapter) < 0 ||
        vkCreateDevice(adapter, &device_info, NULL, &device) < 0)
        return 1;
    use_header(device);
    printf("%d\n", evaluated);
    return 0;
}
