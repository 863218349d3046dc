#include "vulkan/chain_sizes.h"

#include <vulkan/vk_layer.h>

/* The structures of Vulkan 1.4.359 that the oldest supported vulkan_core.h lacks, and that have
 * only 32-bit members after their pNext. Nearly all are lists of features. Each row has the sType
 * and the number of those members. */
static const struct {
    uint32_t type, members;
} plain_structs[] = {
    {55, 21},        {1000110000, 1},  {1000133000, 4}, {1000134000, 2},  {1000135009, 2},
    {1000141000, 3}, {1000163000, 15}, {1000172000, 1}, {1000173000, 1},  {1000208000, 3},
    {1000231000, 1}, {1000232000, 1},  {1000233000, 1}, {1000235000, 1},  {1000270000, 1},
    {1000272000, 3}, {1000283000, 4},  {1000288000, 1}, {1000302001, 1},  {1000303000, 3},
    {1000304000, 1}, {1000305000, 1},  {1000307003, 1}, {1000309000, 14}, {1000318006, 1},
    {1000361000, 1}, {1000375000, 1},  {1000387000, 1}, {1000390000, 1},  {1000395000, 3},
    {1000397000, 1}, {1000416000, 2},  {1000417000, 1}, {1000417001, 1},  {1000418000, 1},
    {1000424000, 1}, {1000428000, 3},  {1000429008, 2}, {1000434000, 1},  {1000451000, 3},
    {1000460009, 6}, {1000460018, 1},  {1000468000, 1}, {1000470000, 1},  {1000476000, 1},
    {1000478000, 1}, {1000479002, 1},  {1000480001, 1}, {1000481000, 1},  {1000482000, 1},
    {1000483000, 1}, {1000483008, 1},  {1000491000, 2}, {1000492000, 1},  {1000495000, 1},
    {1000498000, 1}, {1000499000, 1},  {1000504000, 1}, {1000506000, 2},  {1000507006, 5},
    {1000510000, 1}, {1000513004, 1},  {1000514000, 1}, {1000515000, 1},  {1000516000, 2},
    {1000518000, 1}, {1000519001, 1},  {1000520000, 1}, {1000521000, 1},  {1000524000, 1},
    {1000527000, 2}, {1000528000, 1},  {1000529004, 1}, {1000544000, 1},  {1000545000, 1},
    {1000546000, 1}, {1000547000, 1},  {1000549000, 2}, {1000552004, 1},  {1000553009, 1},
    {1000555000, 1}, {1000556000, 1},  {1000558000, 1}, {1000559000, 1},  {1000562000, 1},
    {1000563000, 1}, {1000564000, 1},  {1000567000, 2}, {1000568000, 1},  {1000569000, 1},
    {1000570000, 1}, {1000572000, 2},  {1000573000, 4}, {1000574000, 1},  {1000575000, 1},
    {1000579000, 3}, {1000580001, 1},  {1000581000, 1}, {1000582000, 1},  {1000584000, 1},
    {1000586000, 1}, {1000590000, 1},  {1000593000, 7}, {1000596000, 1},  {1000598000, 1},
    {1000605000, 1}, {1000607000, 1},  {1000608000, 1}, {1000609000, 1},  {1000611000, 1},
    {1000613001, 1}, {1000616000, 1},  {1000620000, 1}, {1000623000, 1},  {1000627000, 1},
    {1000628000, 1}, {1000629000, 1},  {1000630000, 1}, {1000631000, 1},  {1000635000, 1},
    {1000637000, 1}, {1000642000, 1},  {1000645001, 1}, {1000657000, 1},  {1000659000, 5},
    {1000662000, 1}, {1000668004, 1},  {1000672000, 4}, {1000673000, 4},  {1000674000, 1},
    {1000674001, 1}, {1000676002, 1},  {1000678000, 1}, {1000687000, 1},  {1000689000, 1},
};

/* The other such structures. Each string spells the members after pNext: p is a pointer or size_t,
 * and 4 and 8 are integers of that many bytes. */
static const struct {
    uint32_t type;
    const char *members;
} mixed_structs[] = {
    {1000075000, "4ppp4pp"},   /* VkWin32KeyedMutexAcquireReleaseInfoKHR */
    {1000058000, "4ppp4pp"},   /* VkWin32KeyedMutexAcquireReleaseInfoNV */
    {1000078002, "4p4p"},      /* VkD3D12FenceSubmitInfoKHR */
    {1000208003, "4p"},        /* VkPresentTimingsInfoEXT */
    {1000311000, "4"},         /* VkExportMetalObjectCreateInfoEXT */
    {1000375001, "484p4p8pp"}, /* VkFrameBoundaryEXT */
    {1000460023, "4p"},        /* VkFrameBoundaryTensorsARM */
    {1000479001, "4p"},        /* VkPresentId2KHR */
    {1000496000, "4p"},        /* VkLayerSettingsCreateInfoEXT */
    {1000505005, "8"},         /* VkLatencySubmissionPresentIdNV */
};

typedef struct WideMember {
    char before;
    uint64_t member;
} WideMember;

static size_t aligned(size_t size, size_t alignment) {
    return (size + alignment - 1) / alignment * alignment;
}

static size_t size_with_members(const char *members) {
    size_t size = sizeof(VkBaseInStructure);
    for (; *members; members++) {
        size_t width = *members == 'p' ? sizeof(void *) : (size_t)(*members - '0');
        size = aligned(size, *members == '8' ? offsetof(WideMember, member) : width) + width;
    }
    return size;
}

size_t chain_struct_size(VkStructureType type) {
    if (type == VK_STRUCTURE_TYPE_LOADER_INSTANCE_CREATE_INFO)
        return sizeof(VkLayerInstanceCreateInfo);
    if (type == VK_STRUCTURE_TYPE_LOADER_DEVICE_CREATE_INFO)
        return sizeof(VkLayerDeviceCreateInfo);
    size_t size = registry_struct_size(type);
    for (size_t i = 0; !size && i < sizeof plain_structs / sizeof *plain_structs; i++)
        if (plain_structs[i].type == (uint32_t)type)
            size = sizeof(VkBaseInStructure) + plain_structs[i].members * sizeof(uint32_t);
    for (size_t i = 0; !size && i < sizeof mixed_structs / sizeof *mixed_structs; i++)
        if (mixed_structs[i].type == (uint32_t)type)
            size = size_with_members(mixed_structs[i].members);
    return size;
}
