#include "model/kinds.h"
#include "model/object.h"

/* What a usage bit says that a resource is for, in the terms that all APIs share. */
enum Use {
    USE_COLOR = 1 << 0,
    USE_DEPTH = 1 << 1,
    USE_SAMPLED = 1 << 2,
    USE_STORAGE = 1 << 3,
    USE_VERTEX = 1 << 4,
    USE_INDEX = 1 << 5,
    USE_UNIFORM = 1 << 6,
    USE_INDIRECT = 1 << 7,
    USE_ACCELERATION = 1 << 8,
    USE_SHADER_TABLE = 1 << 9,
    USE_DESCRIPTORS = 1 << 10,
    USE_VIDEO = 1 << 11,
    USE_TRANSFER = 1 << 12,
    USE_OTHER = 1 << 13,
};

/* A word matches by its start, so that a vendor's suffix does not matter. */
static const struct {
    const char *start;
    enum Use use;
} uses[] = {
    {"TRANSFER_", USE_TRANSFER},
    {"SAMPLED", USE_SAMPLED},
    {"SHADER_RESOURCE", USE_SAMPLED},
    {"UNIFORM_TEXEL_BUFFER", USE_SAMPLED},
    {"COLOR_ATTACHMENT", USE_COLOR},
    {"RENDER_TARGET", USE_COLOR},
    {"ALLOW_RENDER_TARGET", USE_COLOR},
    {"DEPTH_STENCIL", USE_DEPTH},
    {"ALLOW_DEPTH_STENCIL", USE_DEPTH},
    {"STORAGE", USE_STORAGE},
    {"UNORDERED_ACCESS", USE_STORAGE},
    {"ALLOW_UNORDERED_ACCESS", USE_STORAGE},
    {"VERTEX_BUFFER", USE_VERTEX},
    {"INDEX_BUFFER", USE_INDEX},
    {"UNIFORM_BUFFER", USE_UNIFORM},
    {"CONSTANT_BUFFER", USE_UNIFORM},
    {"INDIRECT_BUFFER", USE_INDIRECT},
    {"ACCELERATION_STRUCTURE_STORAGE", USE_ACCELERATION},
    {"RAYTRACING_ACCELERATION_STRUCTURE", USE_ACCELERATION},
    {"MICROMAP_STORAGE", USE_ACCELERATION},
    {"SHADER_BINDING_TABLE", USE_SHADER_TABLE},
    {"SAMPLER_DESCRIPTOR_BUFFER", USE_DESCRIPTORS},
    {"RESOURCE_DESCRIPTOR_BUFFER", USE_DESCRIPTORS},
    {"DESCRIPTOR_HEAP", USE_DESCRIPTORS},
    {"VIDEO_", USE_VIDEO},
    {"DECODER", USE_VIDEO},
};

static bool starts_with(const char *word, const char *start) {
    return word && strncmp(word, start, strlen(start)) == 0;
}

static unsigned use_of_word(const char *word) {
    for (size_t i = 0; i < sizeof uses / sizeof *uses; i++)
        if (starts_with(word, uses[i].start))
            return uses[i].use;
    return USE_OTHER;
}

static unsigned uses_of(const Object *object, CaptureVocabulary words) {
    unsigned found = 0;
    for (uint32_t rest = object->facts.usage; rest; rest &= rest - 1)
        found |= use_of_word(process_word(object->process, words, rest & (0 - rest)));
    return found;
}

static bool has_depth_format(const Object *object) {
    const char *format = process_word(object->process, CAPTURE_WORDS_FORMAT, object->facts.format);
    return starts_with(format, "D16_") || starts_with(format, "D24_") ||
           starts_with(format, "D32_") || starts_with(format, "X8_D24_") ||
           starts_with(format, "S8_");
}

static const char *image_kind(const Object *object, unsigned use) {
    CaptureShape shape = {0};
    object_attribute(object, CAPTURE_BLOCK_SHAPE, &shape, sizeof shape);
    if (use & USE_DEPTH)
        return "depth";
    if (use & USE_VIDEO)
        return "video";
    /* Engines let a texture be drawn or stored to in order to make its mip levels. */
    if (use & USE_SAMPLED && shape.mip_levels > 1)
        return "texture";
    if (use & USE_COLOR)
        return "render target";
    if (use & USE_STORAGE)
        return "storage image";
    if (!(use & ~(unsigned)USE_TRANSFER))
        return "staging";
    if (has_depth_format(object))
        return "depth";
    return use & USE_SAMPLED ? "texture" : "image";
}

static const char *buffer_kind(unsigned use) {
    const unsigned geometry = USE_VERTEX | USE_INDEX;
    /* OpenGL on Vulkan, and allocators that hand out parts of one buffer, ask for every use. */
    if (use & geometry && use & USE_UNIFORM)
        return "general buffer";
    if (use & USE_ACCELERATION)
        return "acceleration structure";
    if (use & USE_SHADER_TABLE)
        return "shader table";
    if (use & USE_DESCRIPTORS)
        return "descriptor";
    if (use & USE_VIDEO)
        return "video";
    if (use & geometry)
        return use & USE_VERTEX ? "vertex" : "index";
    if (use & USE_UNIFORM)
        return "uniform";
    if (use & USE_INDIRECT)
        return "indirect";
    if (use & (USE_STORAGE | USE_SAMPLED))
        return "storage";
    return use & USE_OTHER ? "buffer" : "staging";
}

/* Direct3D 12 has one type for buffers and textures, and any of them may be read by shaders. */
static const char *resource_kind_12(const Object *object, unsigned use) {
    if (object_has(object, CAPTURE_OBJECT_TEXTURE) || object->facts.format ||
        use & (USE_COLOR | USE_DEPTH))
        return image_kind(object, use | USE_SAMPLED);
    return object_has(object, CAPTURE_OBJECT_STAGING) ? "staging" : buffer_kind(use | USE_OTHER);
}

const char *object_kind(const Object *object) {
    CaptureRole role = object_role(object);
    if (role != CAPTURE_ROLE_BUFFER && role != CAPTURE_ROLE_IMAGE)
        return starts_with(object_type_name(object), "VkAccelerationStructure")
                   ? "acceleration structure"
                   : NULL;
    CaptureVocabulary words = object->process->types[object->facts.type].usage;
    unsigned use = uses_of(object, words);
    if (words == CAPTURE_WORDS_RESOURCE_FLAGS)
        return resource_kind_12(object, use);
    /* With no bits, only Direct3D's own word says that a resource is for staging. */
    if (!use && !object_has(object, CAPTURE_OBJECT_STAGING))
        use = USE_OTHER;
    return role == CAPTURE_ROLE_IMAGE ? image_kind(object, use) : buffer_kind(use);
}
