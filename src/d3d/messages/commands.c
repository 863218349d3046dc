#include "d3d/messages/commands.h"
#include "d3d/messages/info_queue.h"

static uintptr_t on_command(const Call *call) {
    return info_queue_call_command(call);
}

/* The ClearDepthStencilView of Direct3D 10 and 11 has no thunk that could pass its float on. */
/* clang-format off */
#define COMMAND(type, method, words) {SLOT(type, method), words, on_command}
#define COMMON(type) \
    COMMAND(type, Draw, 3), COMMAND(type, DrawIndexed, 4), COMMAND(type, DrawInstanced, 5), \
    COMMAND(type, DrawIndexedInstanced, 6), COMMAND(type, DrawAuto, 1), \
    COMMAND(type, CopyResource, 3), COMMAND(type, CopySubresourceRegion, 9), \
    COMMAND(type, UpdateSubresource, 7), COMMAND(type, ResolveSubresource, 6), \
    COMMAND(type, GenerateMips, 2), COMMAND(type, ClearRenderTargetView, 3)
#define CONTEXT_COMMAND(method, words) COMMAND(ID3D11DeviceContext, method, words)
#define LIST_COMMAND(method, words) COMMAND(ID3D12GraphicsCommandList, method, words)

static const Method device_10[] = {COMMON(ID3D10Device), {0}};
static const Method context[] = {
    COMMON(ID3D11DeviceContext),
    CONTEXT_COMMAND(DrawInstancedIndirect, 3), CONTEXT_COMMAND(DrawIndexedInstancedIndirect, 3),
    CONTEXT_COMMAND(Dispatch, 4), CONTEXT_COMMAND(DispatchIndirect, 3),
    CONTEXT_COMMAND(ClearUnorderedAccessViewUint, 3),
    CONTEXT_COMMAND(ClearUnorderedAccessViewFloat, 3),
    {0}};
static const Method list[] = {
    LIST_COMMAND(DrawInstanced, 5), LIST_COMMAND(DrawIndexedInstanced, 6),
    LIST_COMMAND(Dispatch, 4), LIST_COMMAND(CopyResource, 3), LIST_COMMAND(CopyTextureRegion, 7),
    LIST_COMMAND(CopyBufferRegion, 3 + 3 * WORDS_64), LIST_COMMAND(ResolveSubresource, 6),
    LIST_COMMAND(ExecuteIndirect, 5 + 2 * WORDS_64), LIST_COMMAND(ResourceBarrier, 3),
    LIST_COMMAND(ClearRenderTargetView, 5), LIST_COMMAND(SetPipelineState, 2),
    LIST_COMMAND(SetDescriptorHeaps, 3),
    {SLOT(ID3D12GraphicsCommandList, ClearDepthStencilView), 7, on_command, .has_float = true},
    {0}};
/* clang-format on */

void commands_hook(const void *self, Type type, const Device *device) {
    const Method *methods = type == TYPE_ID3D10Device                ? device_10
                            : type == TYPE_ID3D11DeviceContext       ? context
                            : type == TYPE_ID3D12GraphicsCommandList ? list
                                                                     : NULL;
    if (methods && info_queue_is_attached(device))
        thunks_patch(self, methods);
}
