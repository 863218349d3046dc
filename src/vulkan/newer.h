/* The layouts of structures that are newer than the oldest Vulkan headers that gpunames builds
 * with. Nothing here has state, so any thread may use it. */
#ifndef GPUNAMES_VULKAN_NEWER_H
#define GPUNAMES_VULKAN_NEWER_H

#include "vulkan/chain.h"

/* The layer knows Vulkan 1.4 whatever its headers, through generator/newer.py. */
enum {
    NEWER_MINOR_VERSION = 4
};

/* The sType of each structure whose 64-bit flags replace the 32-bit flags of a create info. */
typedef enum NewerFlagsType {
    NEWER_PIPELINE_FLAGS = 1000470005,
    NEWER_BUFFER_USAGE = 1000470006,
    NEWER_IMAGE_FLAGS = 1000668001,
    NEWER_IMAGE_USAGE = 1000668002,
} NewerFlagsType;

typedef struct NewerFlags {
    VkBaseInStructure base;
    uint64_t flags;
} NewerFlags;

/* Returns the low 32 bits of the flags in the chain. If the chain has none it returns `older`, the
 * create info's own. */
static inline VkFlags newer_flags(const void *next, NewerFlagsType type, VkFlags older) {
    const NewerFlags *newer = chain_find(next, (VkStructureType)type);
    return newer ? (VkFlags)newer->flags : older;
}

/* The layout of VkPipelineBinaryHandlesInfoKHR. */
typedef struct PipelineBinaries {
    VkBaseOutStructure base;
    uint32_t count;
    uint64_t *handles;
} PipelineBinaries;

enum {
    NEWER_SHADER_CODE_SPIRV = 1
};

/* The layout of VkShaderCreateInfoEXT. */
typedef struct ShaderObjectInfo {
    VkBaseInStructure base;
    VkFlags flags;
    VkShaderStageFlagBits stage;
    VkShaderStageFlags next_stages;
    uint32_t code_type;
    size_t code_size;
    const void *code;
    const char *entry_point;
    uint32_t set_layout_count;
    const VkDescriptorSetLayout *set_layouts;
    uint32_t push_constant_range_count;
    const VkPushConstantRange *push_constant_ranges;
    const VkSpecializationInfo *specialization;
} ShaderObjectInfo;

#define NEWER_FAULT_EXTENSION "VK_KHR_device_fault"

enum {
    NEWER_FAULT_FEATURES = 1000573000,
    NEWER_FAULT_REPORT = 1000573002,
};

/* The layout of VkPhysicalDeviceFaultFeaturesKHR. */
typedef struct FaultReportFeatures {
    VkBaseOutStructure base;
    VkBool32 device_fault, vendor_binary, reports_masked, is_lost_on_masked;
} FaultReportFeatures;

enum NewerFaultFlag {
    NEWER_FAULT_DEVICE_LOST = 1 << 0,
    NEWER_FAULT_MEMORY_ADDRESS = 1 << 1,
    NEWER_FAULT_INSTRUCTION_ADDRESS = 1 << 2,
    NEWER_FAULT_VENDOR = 1 << 3,
    NEWER_FAULT_WATCHDOG_TIMEOUT = 1 << 4,
    NEWER_FAULT_OVERFLOW = 1 << 5,
};

/* The layout of VkDeviceFaultInfoKHR. */
typedef struct FaultReport {
    VkBaseOutStructure base;
    VkFlags flags;
    uint64_t group;
    char description[VK_MAX_DESCRIPTION_SIZE];
    VkDeviceFaultAddressInfoEXT address, instruction;
    VkDeviceFaultVendorInfoEXT vendor;
} FaultReport;

#endif
