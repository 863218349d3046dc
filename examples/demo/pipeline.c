#include "scene.h"

#include "prop.frag.h"
#include "prop.vert.h"
#include "water.frag.h"

#include <string.h>

static VkPipelineShaderStageCreateInfo load_shader(const Gpu *gpu, VkShaderStageFlagBits stage,
                                                   const uint32_t *code, size_t size,
                                                   const char *name) {
    VkShaderModuleCreateInfo info = {VK_STRUCTURE_TYPE_SHADER_MODULE_CREATE_INFO, NULL, 0, size,
                                     code};
    VkShaderModule module;
    CHECK(vkCreateShaderModule(gpu->device, &info, NULL, &module));
    GPUNAMES_NAME(gpu->device, module, name);
    GPUNAMES_TAG(gpu->device, module, 1, "GLSL 450", strlen("GLSL 450"));
    return (VkPipelineShaderStageCreateInfo){
        VK_STRUCTURE_TYPE_PIPELINE_SHADER_STAGE_CREATE_INFO, NULL, 0, stage, module, "main"};
}

Pipeline create_pipeline(const Gpu *gpu, VkRenderPass pass, Material material) {
    Pipeline pipeline;
    VkPushConstantRange placement = {VK_SHADER_STAGE_VERTEX_BIT, 0, sizeof(Placement)};
    VkPipelineLayoutCreateInfo layout = {VK_STRUCTURE_TYPE_PIPELINE_LAYOUT_CREATE_INFO,
                                         .pushConstantRangeCount = 1,
                                         .pPushConstantRanges = &placement};
    CHECK(vkCreatePipelineLayout(gpu->device, &layout, NULL, &pipeline.layout));

    VkPipelineShaderStageCreateInfo stages[] = {
        load_shader(gpu, VK_SHADER_STAGE_VERTEX_BIT, prop_vert, sizeof prop_vert, "prop.vert"),
        material == MATERIAL_WATER ? load_shader(gpu, VK_SHADER_STAGE_FRAGMENT_BIT, water_frag,
                                                 sizeof water_frag, "water.frag")
                                   : load_shader(gpu, VK_SHADER_STAGE_FRAGMENT_BIT, prop_frag,
                                                 sizeof prop_frag, "prop.frag"),
    };
    VkVertexInputBindingDescription binding = {0, 2 * sizeof(float)};
    VkVertexInputAttributeDescription corner = {0, 0, VK_FORMAT_R32G32_SFLOAT};
    VkPipelineColorBlendAttachmentState opaque = {.colorWriteMask = 0xf};
    VkDynamicState dynamic[] = {VK_DYNAMIC_STATE_VIEWPORT, VK_DYNAMIC_STATE_SCISSOR};
    VkGraphicsPipelineCreateInfo info = {
        .sType = VK_STRUCTURE_TYPE_GRAPHICS_PIPELINE_CREATE_INFO,
        .stageCount = 2,
        .pStages = stages,
        .pVertexInputState =
            &(VkPipelineVertexInputStateCreateInfo){
                VK_STRUCTURE_TYPE_PIPELINE_VERTEX_INPUT_STATE_CREATE_INFO, NULL, 0, 1, &binding, 1,
                &corner},
        .pInputAssemblyState =
            &(VkPipelineInputAssemblyStateCreateInfo){
                VK_STRUCTURE_TYPE_PIPELINE_INPUT_ASSEMBLY_STATE_CREATE_INFO,
                .topology = VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST},
        .pViewportState =
            &(VkPipelineViewportStateCreateInfo){
                VK_STRUCTURE_TYPE_PIPELINE_VIEWPORT_STATE_CREATE_INFO, .viewportCount = 1,
                .scissorCount = 1},
        .pRasterizationState =
            &(VkPipelineRasterizationStateCreateInfo){
                VK_STRUCTURE_TYPE_PIPELINE_RASTERIZATION_STATE_CREATE_INFO, .lineWidth = 1},
        .pMultisampleState =
            &(VkPipelineMultisampleStateCreateInfo){
                VK_STRUCTURE_TYPE_PIPELINE_MULTISAMPLE_STATE_CREATE_INFO,
                .rasterizationSamples = VK_SAMPLE_COUNT_1_BIT},
        .pColorBlendState =
            &(VkPipelineColorBlendStateCreateInfo){
                VK_STRUCTURE_TYPE_PIPELINE_COLOR_BLEND_STATE_CREATE_INFO, .attachmentCount = 1,
                .pAttachments = &opaque},
        .pDynamicState =
            &(VkPipelineDynamicStateCreateInfo){
                VK_STRUCTURE_TYPE_PIPELINE_DYNAMIC_STATE_CREATE_INFO, NULL, 0, 2, dynamic},
        .layout = pipeline.layout,
        .renderPass = pass,
    };
    /* No name: gpunames infers one from the shaders, though they are gone at once. */
    CHECK(vkCreateGraphicsPipelines(gpu->device, VK_NULL_HANDLE, 1, &info, NULL, &pipeline.handle));
    vkDestroyShaderModule(gpu->device, stages[0].module, NULL);
    vkDestroyShaderModule(gpu->device, stages[1].module, NULL);
    return pipeline;
}

void destroy_pipeline(const Gpu *gpu, const Pipeline *pipeline) {
    vkDestroyPipeline(gpu->device, pipeline->handle, NULL);
    vkDestroyPipelineLayout(gpu->device, pipeline->layout, NULL);
}
