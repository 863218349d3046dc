#ifndef GPUNAMES_DEMO_SCENE_H
#define GPUNAMES_DEMO_SCENE_H

#include "gpu.h"

#include <gpunames.h>

#define TARGET_FORMAT VK_FORMAT_R8G8B8A8_UNORM

enum {
    CRATE_COUNT = 25,
    BARREL_COUNT = 7,
    PROP_COUNT = CRATE_COUNT + BARREL_COUNT
};

/* An image to draw into. */
typedef struct Target {
    uint32_t side;
    VkImage image;
    VkDeviceMemory memory;
    VkImageView view;
    VkFramebuffer framebuffer;
} Target;

Target create_target(const Gpu *gpu, VkRenderPass pass, uint32_t side, const char *name);
void destroy_target(const Gpu *gpu, const Target *target);

/* Meshes that share one allocation. */
typedef struct Props {
    VkDeviceMemory memory;
    VkBuffer meshes[PROP_COUNT];
} Props;

Props load_props(const Gpu *gpu);
void unload_props(const Gpu *gpu, const Props *props);

typedef struct Placement {
    float x, y, scale, hue;
} Placement;

typedef struct Pipeline {
    VkPipelineLayout layout;
    VkPipeline handle;
} Pipeline;

Pipeline create_pipeline(const Gpu *gpu, VkRenderPass pass);
void destroy_pipeline(const Gpu *gpu, const Pipeline *pipeline);

#endif
