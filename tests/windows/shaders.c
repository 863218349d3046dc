/* Shaders and pipeline states that have no names. */
#include "d3d.h"

#include <d3dcompiler.h>

static D3D12_SHADER_BYTECODE compile(const char *source, const char *target) {
    ID3DBlob *code;
    CHECK(((pD3DCompile)load_function("d3dcompiler_47.dll", "D3DCompile"))(
        source, strlen(source), NULL, NULL, NULL, "main", target, 0, 0, &code, NULL));
    return (D3D12_SHADER_BYTECODE){ID3D10Blob_GetBufferPointer(code),
                                   ID3D10Blob_GetBufferSize(code)};
}

/* Every version makes the same two shaders. */
SCENARIO(unnamed_shaders) {
    D3D12_SHADER_BYTECODE vs =
        compile("float4 main() : SV_Position { return float4(0, 0, 0, 1); }", "vs_4_0");
    D3D12_SHADER_BYTECODE ps =
        compile("float4 main() : SV_Target { return float4(0, 0, 1, 1); }", "ps_4_0");
    void *made[2];
    if (api == &api10) {
        ID3D10Device *maker = device;
        CHECK(ID3D10Device_CreateVertexShader(maker, vs.pShaderBytecode, vs.BytecodeLength,
                                              (void *)&made[0]));
        CHECK(ID3D10Device_CreatePixelShader(maker, ps.pShaderBytecode, ps.BytecodeLength,
                                             (void *)&made[1]));
    } else if (api == &api11) {
        ID3D11Device *maker = device;
        CHECK(ID3D11Device_CreateVertexShader(maker, vs.pShaderBytecode, vs.BytecodeLength, NULL,
                                              (void *)&made[0]));
        CHECK(ID3D11Device_CreatePixelShader(maker, ps.pShaderBytecode, ps.BytecodeLength, NULL,
                                             (void *)&made[1]));
    } else {
        ID3D12Device *maker = device;
        ID3DBlob *root;
        CHECK(((__typeof__(&D3D12SerializeRootSignature))load_function(
            "d3d12.dll", "D3D12SerializeRootSignature"))(
            &(D3D12_ROOT_SIGNATURE_DESC){0}, D3D_ROOT_SIGNATURE_VERSION_1, &root, NULL));
        CHECK(ID3D12Device_CreateRootSignature(maker, 0, ID3D10Blob_GetBufferPointer(root),
                                               ID3D10Blob_GetBufferSize(root),
                                               &IID_ID3D12RootSignature, &made[0]));
        D3D12_GRAPHICS_PIPELINE_STATE_DESC state = {
            .pRootSignature = made[0],
            .VS = vs,
            .PS = ps,
            .RasterizerState = {D3D12_FILL_MODE_SOLID, D3D12_CULL_MODE_NONE},
            .PrimitiveTopologyType = D3D12_PRIMITIVE_TOPOLOGY_TYPE_TRIANGLE,
            .NumRenderTargets = 1,
            .RTVFormats = {DXGI_FORMAT_R8G8B8A8_UNORM},
            .SampleDesc = {.Count = 1}};
        CHECK(ID3D12Device_CreateGraphicsPipelineState(maker, &state, &IID_ID3D12PipelineState,
                                                       &made[1]));
    }
    release(made[1]);
    release(made[0]);
}

/* A container that has a debug name and nothing else. */
typedef struct Container {
    char magic[4];
    UINT unused[6], part_count, offset;
    char tag[4];
    UINT size;
    WORD flags, length;
    char name[16];
} Container;

static D3D12_SHADER_BYTECODE code_called(const char *name) {
    static Container containers[4];
    static size_t count;
    Container *code = &containers[count++];
    *code = (Container){.magic = "DXBC", .part_count = 1, .offset = 36, .tag = "ILDN", .size = 20};
    code->length = (WORD)snprintf(code->name, sizeof code->name, "%s.pdb", name);
    return (D3D12_SHADER_BYTECODE){code, sizeof *code};
}

#define SUBOBJECT(content)                                                                         \
    struct {                                                                                       \
        _Alignas(void *) UINT type;                                                                \
        content value;                                                                             \
    }

/* On the fake d3d12.dll. The stream has its stages out of order, among content of each alignment,
 * and one of them behind a type that nobody knows. */
SCENARIO(pipeline_streams) {
    struct {
        SUBOBJECT(void *) root;
        SUBOBJECT(D3D12_BLEND_DESC) blend;
        SUBOBJECT(D3D12_SHADER_BYTECODE) pixel;
        SUBOBJECT(UINT) mask;
        SUBOBJECT(D3D12_STREAM_OUTPUT_DESC) output;
        SUBOBJECT(D3D12_DEPTH_STENCIL_DESC) depth;
        SUBOBJECT(DXGI_SAMPLE_DESC) samples;
        SUBOBJECT(D3D12_SHADER_BYTECODE) mesh, no_geometry, unknown, hidden;
    } subobjects = {{0},
                    {8},
                    {2, code_called("grass_ps")},
                    {9},
                    {7},
                    {11},
                    {17},
                    {25, code_called("grass_ms")},
                    {5},
                    {999},
                    {24, code_called("hidden")}};
    const uintptr_t stream[] = {sizeof subobjects, (uintptr_t)&subobjects};
    typedef HRESULT WINAPI Create(void *, const void *, const GUID *, void **);
    void *pipeline;
    CHECK(((Create *)(*(void (***)(void))device)[47])(device, stream, &IID_ID3D12PipelineState,
                                                      &pipeline));
    release(pipeline);
    CHECK(ID3D12Device_CreateComputePipelineState(
        (ID3D12Device *)device, &(D3D12_COMPUTE_PIPELINE_STATE_DESC){.CS = code_called("cull_cs")},
        &IID_ID3D12PipelineState, &pipeline));
    release(pipeline);
}
