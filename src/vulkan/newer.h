/* The layouts of structures that are newer than the oldest headers that we build with. */
#ifndef GPUNAMES_VULKAN_NEWER_H
#define GPUNAMES_VULKAN_NEWER_H

#include "vulkan/chain.h"

/* The layer knows Vulkan 1.4 whatever its headers, through generator/newer.py. */
enum {
    NEWER_MINOR_VERSION = 4
};

/* The sType of each structure whose 64 flags take the place of a create info's 32. */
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

/* The low half of the flags in the chain, or else those of the create info. */
static inline VkFlags newer_flags(const void *next, NewerFlagsType type, VkFlags older) {
    const NewerFlags *newer = chain_find(next, (VkStructureType)type);
    return newer ? (VkFlags)newer->flags : older;
}

/* VkPipelineBinaryHandlesInfoKHR. */
typedef struct PipelineBinaries {
    VkBaseOutStructure base;
    uint32_t count;
    uint64_t *handles;
} PipelineBinaries;

#endif
