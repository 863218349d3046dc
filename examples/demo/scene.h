#ifndef GPUNAMES_DEMO_SCENE_H
#define GPUNAMES_DEMO_SCENE_H

#include "gpu.h"

#include <gpunames.h>

#define TARGET_FORMAT VK_FORMAT_R8G8B8A8_UNORM

enum {
    FRAMES = 30,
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

/* A mesh is added in each frame. */
typedef struct Tracks {
    int count;
    VkBuffer meshes[FRAMES];
    VkDeviceMemory memories[FRAMES];
} Tracks;

void add_track(const Gpu *gpu, Tracks *tracks);
void remove_tracks(const Gpu *gpu, Tracks *tracks);

typedef struct Placement {
    float x, y, scale, hue;
} Placement;

typedef struct Pipeline {
    VkPipelineLayout layout;
    VkPipeline handle;
} Pipeline;

typedef enum Material {
    MATERIAL_PROP,
    MATERIAL_WATER,
} Material;

Pipeline create_pipeline(const Gpu *gpu, VkRenderPass pass, Material material);
void destroy_pipeline(const Gpu *gpu, const Pipeline *pipeline);

#endif
