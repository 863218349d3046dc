#include "d3d/types.h"
#include "d3d/formats.h"
#include "track/tracker.h"

const TypeInfo types[TYPE_COUNT] = {
    {"IUnknown", &IID_IUnknown},
#define TYPE(name, prefix, role, family)                                                           \
    {#name, &prefix##name, CAPTURE_ROLE_##role, FAMILY_##family},
#include "d3d/types.def"
#undef TYPE
};

static void describe_bits(CaptureVocabulary vocabulary, const char *const *words) {
    for (unsigned bit = 0; words[bit]; bit++)
        if (*words[bit])
            tracker_define_word(vocabulary, 1U << bit, words[bit]);
}

void types_describe(void) {
    for (int type = 1; type < TYPE_COUNT; type++) {
        CaptureRole role = types[type].role;
        CaptureVocabulary usage = type == TYPE_ID3D12Resource ? CAPTURE_WORDS_RESOURCE_FLAGS
                                  : role == CAPTURE_ROLE_BUFFER || role == CAPTURE_ROLE_IMAGE
                                      ? CAPTURE_WORDS_BIND_FLAGS
                                      : CAPTURE_WORDS_NONE;
        tracker_define_type((uint16_t)type, types[type].name, role, usage);
    }
    describe_bits(CAPTURE_WORDS_BIND_FLAGS,
                  (const char *[]){"VERTEX_BUFFER", "INDEX_BUFFER", "CONSTANT_BUFFER",
                                   "SHADER_RESOURCE", "STREAM_OUTPUT", "RENDER_TARGET",
                                   "DEPTH_STENCIL", "UNORDERED_ACCESS", "", "DECODER",
                                   "VIDEO_ENCODER", NULL});
    describe_bits(CAPTURE_WORDS_RESOURCE_FLAGS,
                  (const char *[]){"ALLOW_RENDER_TARGET", "ALLOW_DEPTH_STENCIL",
                                   "ALLOW_UNORDERED_ACCESS", "DENY_SHADER_RESOURCE",
                                   "ALLOW_CROSS_ADAPTER", "ALLOW_SIMULTANEOUS_ACCESS", NULL});
    formats_describe();
}

void *types_identify(void *object, Type *type) {
    void *list =
        *type == TYPE_ID3D12CommandList ? com_as(object, &IID_ID3D12GraphicsCommandList) : NULL;
    if (list) {
        *type = TYPE_ID3D12GraphicsCommandList;
        return list;
    }
    if (*type != TYPE_ANY)
        return com_as(object, types[*type].iid);
    for (int candidate = 1; object && candidate < TYPE_COUNT; candidate++) {
        void *found = com_as(object, types[candidate].iid);
        if (found) {
            *type = (Type)candidate;
            return found;
        }
    }
    return NULL;
}
