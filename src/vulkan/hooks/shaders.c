/* Shader modules and shader objects keep the name that their code gives them. */
#include "track/shaders/shaders.h"
#include "track/shaders/spirv.h"
#include "vulkan/lifetimes.h"
#include "vulkan/newer.h"

void describe_shader_module(Device *device, ObjectInfo *info, const void *create_info) {
    const VkShaderModuleCreateInfo *module = create_info;
    TrackedObject *object = object_create(info);
    if (!object || !module->pCode)
        return;
    CodeName name =
        spirv_name((Bytes){.data = (const char *)module->pCode, .size = module->codeSize});
    shader_add_code_name(object, &name);
}

static const char *stage_word(VkShaderStageFlagBits stage) {
    /* These are SPIR-V's execution models, in the order of the stages' bits. */
    static const uint32_t models[] = {0, 1, 2, 3, 4, 5, 5364, 5365};
    for (size_t i = 0; i < sizeof models / sizeof *models; i++)
        if ((uint32_t)stage == 1U << i)
            return spirv_stage_word(models[i]);
    return "shader";
}

void describe_shader_object(Device *device, ObjectInfo *info, const void *create_info) {
    const ShaderObjectInfo *shader = create_info;
    TrackedObject *object = object_create(info);
    if (!object || !shader->code)
        return;
    Bytes code = {.data = shader->code, .size = shader->code_size};
    CodeName name;
    if (shader->code_type == NEWER_SHADER_CODE_SPIRV) {
        name = spirv_name(code);
        code_name_choose_entry_point(&name, shader->entry_point);
    } else {
        name = code_name_from_hash(stage_word(shader->stage), code_hash(code));
    }
    shader_add_code_name(object, &name);
}
