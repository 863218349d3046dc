#include "d3d/shaders.h"
#include "d3d/com.h"
#include "track/shaders/dxbc.h"
#include "track/shaders/shaders.h"

void shaders_note_code(TrackedObject *object, const void *code, size_t size) {
    if (!code || !size)
        return;
    CodeName name = dxbc_name((Bytes){.data = code, .size = size});
    shader_add_code_name(object, &name);
}

static void note_stages(TrackedObject *pipeline, const D3D12_SHADER_BYTECODE *stages,
                        size_t count) {
    for (size_t i = 0; i < count; i++)
        shaders_note_code(pipeline, stages[i].pShaderBytecode, stages[i].BytecodeLength);
}

void shaders_note_graphics(TrackedObject *pipeline, const void *description) {
    const D3D12_GRAPHICS_PIPELINE_STATE_DESC *state = description;
    const D3D12_SHADER_BYTECODE stages[] = {state->VS, state->HS, state->DS, state->GS, state->PS};
    note_stages(pipeline, stages, sizeof stages / sizeof *stages);
}

void shaders_note_compute(TrackedObject *pipeline, const void *description) {
    note_stages(pipeline, &((const D3D12_COMPUTE_PIPELINE_STATE_DESC *)description)->CS, 1);
}

/* mingw-w64 lacks the stream's types. This is D3D12_PIPELINE_STATE_STREAM_DESC. */
typedef struct Stream {
    SIZE_T size;
    const char *subobjects;
} Stream;

/* The stages are in the order in which they run. */
typedef enum Stage {
    NO_STAGE,
    STAGE_AMPLIFICATION,
    STAGE_MESH,
    STAGE_VERTEX,
    STAGE_HULL,
    STAGE_DOMAIN,
    STAGE_GEOMETRY,
    STAGE_PIXEL,
    STAGE_COMPUTE,
    STAGE_COUNT,
} Stage;

typedef struct Subobject {
    size_t size; /* It counts the type that comes first, and the padding up to the next one. */
    Stage stage;
} Subobject;

#define POINTER sizeof(void *)
/* Content that has a pointer is aligned as one. Other content follows the type at once. */
#define WITH_POINTERS(bytes) .size = (POINTER + (bytes))
#define PLAIN(bytes) .size = ((sizeof(UINT) + (bytes) + POINTER - 1) / POINTER * POINTER)
#define SHADER(which) WITH_POINTERS(sizeof(D3D12_SHADER_BYTECODE)), .stage = (which)

/* The index is a D3D12_PIPELINE_STATE_SUBOBJECT_TYPE. */
static const Subobject subobjects[] = {
    [0] = {WITH_POINTERS(POINTER)}, /* ROOT_SIGNATURE */
    [1] = {SHADER(STAGE_VERTEX)},
    [2] = {SHADER(STAGE_PIXEL)},
    [3] = {SHADER(STAGE_DOMAIN)},
    [4] = {SHADER(STAGE_HULL)},
    [5] = {SHADER(STAGE_GEOMETRY)},
    [6] = {SHADER(STAGE_COMPUTE)},
    [7] = {WITH_POINTERS(sizeof(D3D12_STREAM_OUTPUT_DESC))},
    [8] = {PLAIN(sizeof(D3D12_BLEND_DESC))},
    [9] = {PLAIN(4)}, /* SAMPLE_MASK */
    [10] = {PLAIN(sizeof(D3D12_RASTERIZER_DESC))},
    [11] = {PLAIN(sizeof(D3D12_DEPTH_STENCIL_DESC))},
    [12] = {WITH_POINTERS(sizeof(D3D12_INPUT_LAYOUT_DESC))},
    [13] = {PLAIN(4)},  /* IB_STRIP_CUT_VALUE */
    [14] = {PLAIN(4)},  /* PRIMITIVE_TOPOLOGY */
    [15] = {PLAIN(36)}, /* RENDER_TARGET_FORMATS */
    [16] = {PLAIN(4)},  /* DEPTH_STENCIL_FORMAT */
    [17] = {PLAIN(sizeof(DXGI_SAMPLE_DESC))},
    [18] = {PLAIN(4)}, /* NODE_MASK */
    [19] = {WITH_POINTERS(sizeof(D3D12_CACHED_PIPELINE_STATE))},
    [20] = {PLAIN(4)},                   /* FLAGS */
    [21] = {PLAIN(56)},                  /* DEPTH_STENCIL1 */
    [22] = {WITH_POINTERS(3 * POINTER)}, /* VIEW_INSTANCING */
    [24] = {SHADER(STAGE_AMPLIFICATION)},
    [25] = {SHADER(STAGE_MESH)},
    [26] = {PLAIN(60)}, /* DEPTH_STENCIL2 */
    [27] = {PLAIN(44)}, /* RASTERIZER1 */
    [28] = {PLAIN(40)}, /* RASTERIZER2 */
};

/* A subobject does not say how long it is, so the walk ends at one of an unknown type. */
void shaders_note_stream(TrackedObject *pipeline, const void *description) {
    const Stream *stream = description;
    D3D12_SHADER_BYTECODE stages[STAGE_COUNT] = {{0}};
    for (size_t at = 0; stream->size - at >= sizeof(UINT);) {
        UINT type;
        memcpy(&type, stream->subobjects + at, sizeof type);
        if (type >= sizeof subobjects / sizeof *subobjects || !subobjects[type].size ||
            subobjects[type].size > stream->size - at)
            break;
        if (subobjects[type].stage != NO_STAGE)
            memcpy(&stages[subobjects[type].stage], stream->subobjects + at + POINTER,
                   sizeof *stages);
        at += subobjects[type].size;
    }
    note_stages(pipeline, stages, STAGE_COUNT);
}
