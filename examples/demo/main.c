/* Draws a labelled scene with no window, and prints the picture's checksum. On purpose it leaks,
 * keeps growing, and has a slow frame. */
#include "scene.h"

#include <stdio.h>

enum {
    PICTURE_SIDE = 512,
    ATLAS_SIDE = 1024,
    CASCADES = 2,
    NEAR_THE_LAKE = 20 /* a frame */
};

static const VkDeviceSize picture_size = (VkDeviceSize)PICTURE_SIDE * PICTURE_SIDE * 4;

typedef struct Scene {
    VkRenderPass pass;
    Pipeline pipeline, water;
    Props props;
    Tracks tracks;
    Target atlas, picture;
    VkBuffer readback;
    VkDeviceMemory readback_memory;
} Scene;

static void draw_props(VkCommandBuffer commands, const Scene *scene, int first, int end,
                       int frame) {
    for (int i = first; i < end; i++) {
        int row = i / 6;
        Placement placement = {(float)(i % 6) * 0.3F - 0.75F, (float)row * 0.3F - 0.75F,
                               0.1F + (float)frame * 0.01F, (float)i / PROP_COUNT};
        vkCmdBindVertexBuffers(commands, 0, 1, &scene->props.meshes[i], &(VkDeviceSize){0});
        vkCmdPushConstants(commands, scene->pipeline.layout, VK_SHADER_STAGE_VERTEX_BIT, 0,
                           sizeof placement, &placement);
        vkCmdDraw(commands, 3, 1, 0, 0);
    }
}

static void draw_pass(VkCommandBuffer commands, const Scene *scene, const Target *target,
                      int frame) {
    VkRect2D area = {{0, 0}, {target->side, target->side}};
    VkRenderPassBeginInfo begin = {VK_STRUCTURE_TYPE_RENDER_PASS_BEGIN_INFO,
                                   NULL,
                                   scene->pass,
                                   target->framebuffer,
                                   area,
                                   1,
                                   &(VkClearValue){{{0}}}};
    vkCmdBeginRenderPass(commands, &begin, VK_SUBPASS_CONTENTS_INLINE);
    vkCmdBindPipeline(commands, VK_PIPELINE_BIND_POINT_GRAPHICS, scene->pipeline.handle);
    vkCmdSetViewport(commands, 0, 1,
                     &(VkViewport){0, 0, (float)target->side, (float)target->side, 0, 1});
    vkCmdSetScissor(commands, 0, 1, &area);
    GPUNAMES_BEGIN(commands, "Crates");
    draw_props(commands, scene, 0, CRATE_COUNT, frame);
    GPUNAMES_END(commands);
    GPUNAMES_BEGIN(commands, "Barrels");
    draw_props(commands, scene, CRATE_COUNT, PROP_COUNT, frame);
    GPUNAMES_END(commands);
    vkCmdEndRenderPass(commands);
}

static void read_back(VkCommandBuffer commands, const Scene *scene) {
    GPUNAMES_SCOPE_COLOR(commands, 0x59a14f, "Read back");
    VkBufferImageCopy all = {.imageSubresource = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 0, 1},
                             .imageExtent = {PICTURE_SIDE, PICTURE_SIDE, 1}};
    vkCmdCopyImageToBuffer(commands, scene->picture.image, VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL,
                           scene->readback, 1, &all);
    VkMemoryBarrier to_host = {VK_STRUCTURE_TYPE_MEMORY_BARRIER, NULL, VK_ACCESS_TRANSFER_WRITE_BIT,
                               VK_ACCESS_HOST_READ_BIT};
    vkCmdPipelineBarrier(commands, VK_PIPELINE_STAGE_TRANSFER_BIT, VK_PIPELINE_STAGE_HOST_BIT, 0, 1,
                         &to_host, 0, NULL, 0, NULL);
}

static void draw_frame(const Gpu *gpu, const Scene *scene, int frame) {
    GPUNAMES_SCOPE(gpu->queue, "Frame");
    VkCommandBuffer commands = gpu_begin(gpu);
    GPUNAMES_NAME(gpu->device, commands, "Frame %d commands", frame);
    GPUNAMES_BEGIN_COLOR(commands, 0x4e79a7, "Shadows");
    for (int cascade = 0; cascade < CASCADES; cascade++) {
        GPUNAMES_SCOPE(commands, "Cascade %d", cascade);
        draw_pass(commands, scene, &scene->atlas, frame);
    }
    GPUNAMES_END(commands);
    GPUNAMES_INSERT(commands, "Shadows are ready");
    GPUNAMES_BEGIN_COLOR(commands, 0xf28e2b, "Main pass");
    draw_pass(commands, scene, &scene->picture, frame);
    GPUNAMES_END(commands);
    read_back(commands, scene);
    gpu_run(gpu, commands);
    vkFreeCommandBuffers(gpu->device, gpu->pool, 1, &commands);
}

static void update_scene(const Gpu *gpu, Scene *scene, int frame) {
    add_track(gpu, &scene->tracks);
    /* A deliberate fault: this compiles on the thread that draws. */
    if (frame == NEAR_THE_LAKE)
        scene->water = create_pipeline(gpu, scene->pass, MATERIAL_WATER);
}

static Scene load_scene(const Gpu *gpu) {
    Scene scene = {gpu_render_pass(gpu, TARGET_FORMAT, NULL)};
    scene.pipeline = create_pipeline(gpu, scene.pass, MATERIAL_PROP);
    scene.props = load_props(gpu);
    scene.atlas = create_target(gpu, scene.pass, ATLAS_SIDE, "Shadow Atlas");
    scene.picture = create_target(gpu, scene.pass, PICTURE_SIDE, "Picture/Colour");
    VkBufferCreateInfo buffer = gpu_buffer_info(picture_size, VK_BUFFER_USAGE_TRANSFER_DST_BIT);
    VkMemoryAllocateInfo memory = gpu_memory_info(gpu, picture_size);
    CHECK(vkCreateBuffer(gpu->device, &buffer, NULL, &scene.readback));
    GPUNAMES_NAME(gpu->device, scene.readback, "Picture/Readback");
    CHECK(vkAllocateMemory(gpu->device, &memory, NULL, &scene.readback_memory));
    CHECK(vkBindBufferMemory(gpu->device, scene.readback, scene.readback_memory, 0));
    return scene;
}

static void unload_scene(const Gpu *gpu, Scene *scene) {
    scene->atlas.image = VK_NULL_HANDLE; /* a deliberate leak: the handle is lost */
    destroy_target(gpu, &scene->atlas);
    destroy_target(gpu, &scene->picture);
    unload_props(gpu, &scene->props);
    remove_tracks(gpu, &scene->tracks);
    vkDestroyBuffer(gpu->device, scene->readback, NULL);
    vkFreeMemory(gpu->device, scene->readback_memory, NULL);
    destroy_pipeline(gpu, &scene->pipeline);
    destroy_pipeline(gpu, &scene->water);
    vkDestroyRenderPass(gpu->device, scene->pass, NULL);
}

static uint32_t checksum_picture(const Gpu *gpu, const Scene *scene) {
    void *pixels;
    CHECK(vkMapMemory(gpu->device, scene->readback_memory, 0, VK_WHOLE_SIZE, 0, &pixels));
    uint32_t checksum = 0;
    for (VkDeviceSize i = 0; i < picture_size; i++)
        checksum = checksum * 31 + ((const unsigned char *)pixels)[i];
    return checksum;
}

int main(void) {
    Gpu gpu = gpu_open(NULL);
    GPUNAMES_INIT(gpu.instance);
    GPUNAMES_NAME(gpu.device, gpu.queue, "Graphics");
    Scene scene = load_scene(&gpu);
    for (int frame = 0; frame < FRAMES; frame++) {
        update_scene(&gpu, &scene, frame);
        draw_frame(&gpu, &scene, frame);
        GPUNAMES_FRAME(gpu.queue);
    }
    printf("drew %d pictures; the last one's checksum is %08x\n", FRAMES,
           (unsigned)checksum_picture(&gpu, &scene));
    unload_scene(&gpu, &scene);
    gpu_close(&gpu);
    return 0;
}
