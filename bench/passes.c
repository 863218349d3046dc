/* Times the recording of dispatches and render passes, for the cost of --passes.
 *
 * It prints a line "CASE CPU" for each, in nanoseconds for one, from the best of its rounds.
 * Nothing is submitted, because what a software driver takes to run a timestamp says nothing of a
 * GPU. */
#include "gpu.h"

#include <stdio.h>
#include <time.h>

/* The generated header needs uint32_t. */
#include "empty.comp.h"

enum {
    ROUNDS = 100,
    PER_RECORDING = 1000,
    SIDE = 16,
};

static Gpu gpu;
static VkPipeline pipeline;
static VkRenderPassBeginInfo pass;
static PFN_vkCmdBindPipeline bind_pipeline;
static PFN_vkCmdDispatch dispatch;
static PFN_vkCmdBeginRenderPass begin_pass;
static PFN_vkCmdEndRenderPass end_pass;

static void make_pipeline(void) {
    VkComputePipelineCreateInfo info = {
        .sType = VK_STRUCTURE_TYPE_COMPUTE_PIPELINE_CREATE_INFO,
        .stage = {.sType = VK_STRUCTURE_TYPE_PIPELINE_SHADER_STAGE_CREATE_INFO,
                  .stage = VK_SHADER_STAGE_COMPUTE_BIT,
                  .pName = "main"}};
    VkShaderModuleCreateInfo code = {.sType = VK_STRUCTURE_TYPE_SHADER_MODULE_CREATE_INFO,
                                     .codeSize = sizeof empty_comp,
                                     .pCode = empty_comp};
    VkPipelineLayoutCreateInfo layout = {.sType = VK_STRUCTURE_TYPE_PIPELINE_LAYOUT_CREATE_INFO};
    CHECK(vkCreateShaderModule(gpu.device, &code, NULL, &info.stage.module));
    CHECK(vkCreatePipelineLayout(gpu.device, &layout, NULL, &info.layout));
    CHECK(vkCreateComputePipelines(gpu.device, VK_NULL_HANDLE, 1, &info, NULL, &pipeline));
}

/* Nothing has a name, as in a release build. That is also the longest way to a region's name. */
static void make_pass(void) {
    static const VkClearValue black;
    const VkFormat format = VK_FORMAT_R8G8B8A8_UNORM;
    VkImageCreateInfo image_info = gpu_image_info(
        format, SIDE, VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT | VK_IMAGE_USAGE_TRANSFER_SRC_BIT);
    VkImage image;
    CHECK(vkCreateImage(gpu.device, &image_info, NULL, &image));
    VkMemoryAllocateInfo allocation = gpu_image_memory_info(&gpu, image);
    VkDeviceMemory memory;
    CHECK(vkAllocateMemory(gpu.device, &allocation, NULL, &memory));
    CHECK(vkBindImageMemory(gpu.device, image, memory, 0));
    VkImageViewCreateInfo view_info = gpu_view_info(image, format);
    VkImageView view;
    CHECK(vkCreateImageView(gpu.device, &view_info, NULL, &view));

    pass = (VkRenderPassBeginInfo){.sType = VK_STRUCTURE_TYPE_RENDER_PASS_BEGIN_INFO,
                                   .renderPass = gpu_render_pass(&gpu, format, NULL),
                                   .renderArea.extent = {.width = SIDE, .height = SIDE},
                                   .clearValueCount = 1,
                                   .pClearValues = &black};
    VkFramebufferCreateInfo info = {.sType = VK_STRUCTURE_TYPE_FRAMEBUFFER_CREATE_INFO,
                                    .renderPass = pass.renderPass,
                                    .attachmentCount = 1,
                                    .pAttachments = &view,
                                    .width = SIDE,
                                    .height = SIDE,
                                    .layers = 1};
    CHECK(vkCreateFramebuffer(gpu.device, &info, NULL, &pass.framebuffer));
}

static void record_dispatch(VkCommandBuffer commands) {
    bind_pipeline(commands, VK_PIPELINE_BIND_POINT_COMPUTE, pipeline);
    dispatch(commands, 1, 1, 1);
}

static void record_pass(VkCommandBuffer commands) {
    begin_pass(commands, &pass, VK_SUBPASS_CONTENTS_INLINE);
    end_pass(commands);
}

static double cpu_ns(void) {
    struct timespec now;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
    return (double)now.tv_sec * 1e9 + (double)now.tv_nsec;
}

/* With its reset, since a layer may put off its work until then. */
static void measure(const char *name, void (*record)(VkCommandBuffer)) {
    VkCommandBuffer commands = gpu_begin(&gpu);
    VkCommandBufferBeginInfo begin = {.sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_BEGIN_INFO};
    double best = 0;
    for (int round = 0; round < ROUNDS; round++) {
        double start = cpu_ns();
        for (int i = 0; i < PER_RECORDING; i++)
            record(commands);
        CHECK(vkEndCommandBuffer(commands));
        CHECK(vkBeginCommandBuffer(commands, &begin));
        double taken = cpu_ns() - start;
        best = round == 0 || taken < best ? taken : best;
    }
    printf("%s %f\n", name, best / PER_RECORDING);
}

int main(void) {
    gpu = gpu_open(NULL);
    bind_pipeline = DEVICE_FUNCTION(&gpu, vkCmdBindPipeline);
    dispatch = DEVICE_FUNCTION(&gpu, vkCmdDispatch);
    begin_pass = DEVICE_FUNCTION(&gpu, vkCmdBeginRenderPass);
    end_pass = DEVICE_FUNCTION(&gpu, vkCmdEndRenderPass);
    make_pipeline();
    make_pass();
    measure("dispatch", record_dispatch);
    measure("pass", record_pass);
    return 0;
}
