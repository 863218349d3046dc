/* Pipelines keep the names of their shaders, whose modules are usually destroyed at once. */
#include "track/attributes.h"
#include "track/names.h"
#include "track/shaders/shaders.h"
#include "track/shaders/spirv.h"
#include "vulkan/lifetimes.h"
#include "vulkan/newer.h"

static void add_shader(TrackedObject *pipeline, CaptureShader shader, const char *name,
                       size_t length) {
    attribute_add_with_data(pipeline, &(Attribute){.kind = CAPTURE_BLOCK_SHADER,
                                                   .head = &shader,
                                                   .head_size = sizeof shader,
                                                   .data = name,
                                                   .data_size = length,
                                                   .limit = CAPTURE_MAX_TEXT});
}

static void note_code(TrackedObject *pipeline, const VkPipelineShaderStageCreateInfo *stage,
                      const TrackedObject *module) {
    /* Chained code counts only where the stage has no module. */
    const VkShaderModuleCreateInfo *chained =
        stage->module ? NULL
                      : chain_find(stage->pNext, VK_STRUCTURE_TYPE_SHADER_MODULE_CREATE_INFO);
    CodeName name;
    if (chained && chained->pCode)
        name = spirv_name((Bytes){.data = (const char *)chained->pCode, .size = chained->codeSize});
    else if (!shader_get_code_name(module, &name))
        return;
    code_name_choose_entry_point(&name, stage->pName);
    shader_add_code_name(pipeline, &name);
}

/* VkPipelineBinaryInfoKHR. With binaries, a stage's module and code are ignored. */
#define STRUCTURE_TYPE_PIPELINE_BINARIES ((VkStructureType)1000483002)

static void note_stages(const Device *device, TrackedObject *pipeline, const void *chain,
                        const VkPipelineShaderStageCreateInfo *stages, uint32_t count) {
    const PipelineBinaries *binaries = chain_find(chain, STRUCTURE_TYPE_PIPELINE_BINARIES);
    bool has_code = !binaries || !binaries->count;
    Text name = {0};
    for (uint32_t i = 0; pipeline && stages && i < count; i++) {
        const VkDebugUtilsObjectNameInfoEXT *chained =
            chain_find(stages[i].pNext, VK_STRUCTURE_TYPE_DEBUG_UTILS_OBJECT_NAME_INFO_EXT);
        const TrackedObject *module = has_code ? owned_object(&device->owner, TYPE_VkShaderModule,
                                                              HANDLE_BITS(stages[i].module))
                                               : NULL;
        if (chained && chained->pObjectName && *chained->pObjectName) {
            add_shader(pipeline, (CaptureShader){0}, chained->pObjectName,
                       strlen(chained->pObjectName));
        } else if (module) {
            text_clear(&name);
            object_append_name(module, &name);
            add_shader(pipeline, (CaptureShader){.module_id = object_id(module)}, name.bytes,
                       name.length);
        }
        if (has_code)
            note_code(pipeline, &stages[i], module);
    }
    text_free(&name);
}

static void note_libraries(const Device *device, TrackedObject *pipeline,
                           const VkPipelineLibraryCreateInfoKHR *libraries) {
    for (uint32_t i = 0; pipeline && libraries && i < libraries->libraryCount; i++) {
        const TrackedObject *library =
            owned_object(&device->owner, TYPE_VkPipeline, HANDLE_BITS(libraries->pLibraries[i]));
        attributes_copy(pipeline, library, CAPTURE_BLOCK_SHADER);
        attributes_copy(pipeline, library, CAPTURE_BLOCK_CODE_NAME);
    }
}

void describe_graphics_pipeline(Device *device, ObjectInfo *info, const void *create_info) {
    const VkGraphicsPipelineCreateInfo *graphics = create_info;
    const VkGraphicsPipelineLibraryCreateInfoEXT *part =
        chain_find(graphics->pNext, VK_STRUCTURE_TYPE_GRAPHICS_PIPELINE_LIBRARY_CREATE_INFO_EXT);
    const VkPipelineLibraryCreateInfoKHR *libraries =
        chain_find(graphics->pNext, VK_STRUCTURE_TYPE_PIPELINE_LIBRARY_CREATE_INFO_KHR);
    /* Where the specification says that pStages is ignored, the pointer may be invalid. */
    VkFlags flags = newer_flags(graphics->pNext, NEWER_PIPELINE_FLAGS, graphics->flags);
    bool has_stages =
        !(flags & VK_PIPELINE_CREATE_LIBRARY_BIT_KHR) && !(libraries && libraries->libraryCount);
    if (part)
        has_stages = part->flags & (VK_GRAPHICS_PIPELINE_LIBRARY_PRE_RASTERIZATION_SHADERS_BIT_EXT |
                                    VK_GRAPHICS_PIPELINE_LIBRARY_FRAGMENT_SHADER_BIT_EXT);
    TrackedObject *pipeline = object_create(info);
    note_libraries(device, pipeline, libraries);
    if (has_stages)
        note_stages(device, pipeline, graphics->pNext, graphics->pStages, graphics->stageCount);
}

void describe_compute_pipeline(Device *device, ObjectInfo *info, const void *create_info) {
    const VkComputePipelineCreateInfo *compute = create_info;
    note_stages(device, object_create(info), compute->pNext, &compute->stage, 1);
}

void describe_ray_pipeline(Device *device, ObjectInfo *info, const void *create_info) {
    const VkRayTracingPipelineCreateInfoKHR *ray = create_info;
    TrackedObject *pipeline = object_create(info);
    note_stages(device, pipeline, ray->pNext, ray->pStages, ray->stageCount);
    note_libraries(device, pipeline, ray->pLibraryInfo);
}

void describe_ray_pipeline_nv(Device *device, ObjectInfo *info, const void *create_info) {
    const VkRayTracingPipelineCreateInfoNV *ray = create_info;
    note_stages(device, object_create(info), ray->pNext, ray->pStages, ray->stageCount);
}
