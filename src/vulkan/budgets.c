#include "vulkan/budgets.h"
#include "track/memory/records.h"
#include "vulkan/debug_utils/own_calls.h"
#include "vulkan/extensions.h"

#include <stdlib.h>

/* What a device extension adds to a physical device's queries may be used wherever the extension
 * is offered, so the program need not have enabled it. */
void budgets_start(Device *device, uint32_t device_version) {
    const Instance *instance = device->instance;
    bool is_core =
        device_version >= VK_API_VERSION_1_1 && instance->api_version >= VK_API_VERSION_1_1;
    if (!device->owner.scope || !(is_core || instance->has_properties_2))
        return;
    DeviceExtensions list;
    TrackerThread *thread = own_calls_begin();
    device_extensions_list(instance, device->physical_device, &list);
    own_calls_end(thread);
    if (device_extensions_has(&list, VK_EXT_MEMORY_BUDGET_EXTENSION_NAME))
        device->read_budgets = is_core ? instance->next.vkGetPhysicalDeviceMemoryProperties2
                                       : instance->next.vkGetPhysicalDeviceMemoryProperties2KHR;
    free(list.items);
    budgets_refresh(device);
}

void budgets_refresh(const Device *device) {
    if (!device->read_budgets || !device->owner.scope)
        return;
    VkPhysicalDeviceMemoryBudgetPropertiesEXT budgets = {
        .sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_MEMORY_BUDGET_PROPERTIES_EXT};
    VkPhysicalDeviceMemoryProperties2 properties = {
        .sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_MEMORY_PROPERTIES_2, .pNext = &budgets};
    TrackerThread *thread = own_calls_begin();
    device->read_budgets(device->physical_device, &properties);
    own_calls_end(thread);
    for (uint32_t i = 0; i < device->memory.memoryHeapCount; i++)
        memory_record_budget(device->capture_heaps[i], budgets.heapBudget[i]);
}
