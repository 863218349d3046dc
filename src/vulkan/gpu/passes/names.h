/* Names the automatic regions of --passes after their attachments or pipeline. A name has no handle
 * in it, so it is the same in every run. Any thread may call these, with a region of its own. */
#ifndef GPUNAMES_VULKAN_GPU_PASSES_NAMES_H
#define GPUNAMES_VULKAN_GPU_PASSES_NAMES_H

#include "track/labels/automatic.h"
#include "vulkan/owner.h"

/* A pipeline or a shader object. Zero is none. */
typedef struct BoundCode {
    uint64_t handle;
    uint16_t type;
} BoundCode;

/* Each of these appends the name to the region's text. */
void region_name_from_code(AutomaticRegion *region, const Device *device, BoundCode code);
void region_name_from_render_pass(AutomaticRegion *region, const Device *device,
                                  const VkRenderPassBeginInfo *begin);
void region_name_from_rendering(AutomaticRegion *region, const Device *device,
                                const VkRenderingInfo *info);

#endif
