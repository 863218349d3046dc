#include "d3d/getters.h"
#include "d3d/interfaces.h"

/* A method's `detail` has a byte for each of its outputs. The low four bits are the index of the
 * output's argument. For an array, the high four are the index of the argument that has its
 * length. */
#define ONE(index) (index)
#define ARRAY(index, length_index) ((index) | (length_index) << 4)

static uintptr_t on_get(const Call *call) {
    uintptr_t result = call_original(call);
    for (unsigned outputs = (unsigned)call->method->detail; outputs; outputs >>= 8) {
        void *const *given = call_pointer(call, outputs & 0xf);
        unsigned length_index = outputs >> 4 & 0xf;
        UINT length = length_index ? (UINT)call->words[length_index] : 1;
        /* Direct3D refuses a call that asks for more bindings than exist. A refused call leaves
         * invalid pointers in the array, so objects are looked up by address, and never called. */
        if (!given || length > D3D11_COMMONSHADER_INPUT_RESOURCE_SLOT_COUNT)
            continue;
        for (UINT i = 0; i < length; i++)
            interfaces_note_given(given[i] ? tracked_find_by_handle(given[i]) : NULL, given[i]);
    }
    return result;
}

/* clang-format off */
#define GETS(type, method, words, outputs) {SLOT(type, method), words, on_get, outputs}
#define STAGE(type, stage, shader_words) \
    GETS(type, stage##GetShader, shader_words, ONE(1)), \
    GETS(type, stage##GetShaderResources, 4, ARRAY(3, 2)), \
    GETS(type, stage##GetSamplers, 4, ARRAY(3, 2)), \
    GETS(type, stage##GetConstantBuffers, 4, ARRAY(3, 2))
#define PIPELINE(type, shader_words) \
    STAGE(type, VS, shader_words), STAGE(type, GS, shader_words), STAGE(type, PS, shader_words), \
    GETS(type, IAGetInputLayout, 2, ONE(1)), \
    GETS(type, IAGetVertexBuffers, 6, ARRAY(3, 2)), \
    GETS(type, IAGetIndexBuffer, 4, ONE(1)), \
    GETS(type, GetPredication, 3, ONE(1)), \
    GETS(type, RSGetState, 2, ONE(1)), \
    GETS(type, OMGetBlendState, 4, ONE(1)), \
    GETS(type, OMGetDepthStencilState, 3, ONE(1)), \
    GETS(type, OMGetRenderTargets, 4, ARRAY(2, 1) | ONE(3) << 8)
#define RANGES(stage) GETS(ID3D11DeviceContext1, stage##GetConstantBuffers1, 6, ARRAY(3, 2))

static const Method view[] = {GETS(ID3D11View, GetResource, 2, ONE(1)), {0}};
static const Method device_10[] = {
    PIPELINE(ID3D10Device, 2), GETS(ID3D10Device, SOGetTargets, 4, ARRAY(2, 1)), {0}};
static const Method context[] = {
    PIPELINE(ID3D11DeviceContext, 4),
    STAGE(ID3D11DeviceContext, HS, 4),
    STAGE(ID3D11DeviceContext, DS, 4),
    STAGE(ID3D11DeviceContext, CS, 4),
    GETS(ID3D11DeviceContext, SOGetTargets, 3, ARRAY(2, 1)),
    GETS(ID3D11DeviceContext, CSGetUnorderedAccessViews, 4, ARRAY(3, 2)),
    GETS(ID3D11DeviceContext, OMGetRenderTargetsAndUnorderedAccessViews, 7,
         ARRAY(2, 1) | ONE(3) << 8 | ARRAY(6, 5) << 16),
    {0}};
static const Method context_1[] = {
    RANGES(VS), RANGES(HS), RANGES(DS), RANGES(GS), RANGES(PS), RANGES(CS),
    GETS(ID3D11DeviceContext1, SwapDeviceContextState, 3, ONE(2)),
    {0}};
static const struct {
    const GUID *iid;
    Method methods[2];
} devices_11[] = {
    {&IID_ID3D11Device, {GETS(ID3D11Device, GetImmediateContext, 2, ONE(1))}},
    {&IID_ID3D11Device1, {GETS(ID3D11Device1, GetImmediateContext1, 2, ONE(1))}},
    {&IID_ID3D11Device2, {GETS(ID3D11Device2, GetImmediateContext2, 2, ONE(1))}},
    {&IID_ID3D11Device3, {GETS(ID3D11Device3, GetImmediateContext3, 2, ONE(1))}},
};
/* clang-format on */

void getters_hook(void *self, Type type) {
    if (types[type].role == CAPTURE_ROLE_VIEW) {
        /* Direct3D 10's views have GetResource in the same slot. */
        thunks_patch(self, view);
    } else if (type == TYPE_ID3D10Device) {
        thunks_patch(self, device_10);
    } else if (type == TYPE_ID3D11DeviceContext) {
        thunks_patch(self, context);
        thunks_patch(com_as(self, &IID_ID3D11DeviceContext1), context_1);
    } else if (type == TYPE_ID3D11Device) {
        for (size_t i = 0; i < sizeof devices_11 / sizeof *devices_11; i++)
            thunks_patch(com_as(self, devices_11[i].iid), devices_11[i].methods);
    }
}
