#include "d3d/gpu/passes.h"
#include "d3d/gpu/lists12.h"
#include "d3d/gpu/pass_names.h"
#include "d3d/labels/record.h"
#include "d3d/messages/info_queue.h"

enum {
    MOST_COLORS = D3D12_SIMULTANEOUS_RENDER_TARGET_COUNT,
    MOST_TARGETS = MOST_COLORS + 1,
};

/* A method's `detail` is one of these. */
typedef enum Work {
    WORK_NONE,
    WORK_DRAWS,
    WORK_COPIES,
    WORK_BUILDS,
    WORK_DISPATCH, /* From here on, each call has a region of its own. */
    WORK_RAYS,
    WORK_INDIRECT,
} Work;

/* The handles of views or resources. Depth comes last. */
typedef struct Targets {
    uintptr_t handles[MOST_TARGETS];
} Targets;

typedef struct Passes {
    Extension extension;
    uint32_t open; /* a Work */
    bool is_in_render_pass;
    Targets targets;
    uintptr_t pipeline;
    AutomaticRegion region;
} Passes;

static Passes *passes_of(const Tracked *tracked) {
    return tracked ? (Passes *)tracked->extensions[EXTENSION_PASSES] : NULL;
}

static bool is_context(const Tracked *tracked) {
    return tracked->type == TYPE_ID3D11DeviceContext;
}

static void destroy(Extension *extension) {
    automatic_region_free(&((Passes *)extension)->region);
    free(extension);
}

void passes_attach(Tracked *tracked) {
    if (!gpu_has_option(tracked->device, CAPTURE_OPTION_PASSES) ||
        (!is_context(tracked) &&
         ID3D12GraphicsCommandList_GetType((ID3D12GraphicsCommandList *)tracked->self) ==
             D3D12_COMMAND_LIST_TYPE_BUNDLE))
        return;
    Passes *passes = calloc(1, sizeof *passes);
    if (!passes) {
        capture_note_fault(CAPTURE_FAULT_OUT_OF_MEMORY);
        return;
    }
    passes->extension.destroy = destroy;
    tracked->extensions[EXTENSION_PASSES] = &passes->extension;
}

/* Another thread may flush a context that has multithread protection. Only one ends the region. */
void passes_end_region(Tracked *tracked, bool names_no_context) {
    Passes *passes = passes_of(tracked);
    if (passes && atomic_swap32(&passes->open, WORK_NONE) != WORK_NONE)
        labels_record(tracked, &(Event){.kind = CAPTURE_BLOCK_LABEL_END,
                                        .names_no_context = names_no_context});
}

void passes_note_reset(Tracked *tracked, const void *pipeline) {
    Passes *passes = passes_of(tracked);
    if (passes)
        *passes = (Passes){.extension = passes->extension,
                           .pipeline = (uintptr_t)pipeline,
                           .region = passes->region};
}

/* The object is bound, so it outlasts the reference. */
static uintptr_t without_reference(void *object) {
    if (object)
        IUnknown_Release((IUnknown *)object);
    return (uintptr_t)object;
}

static void read_bindings(Passes *passes, ID3D11DeviceContext *context, Work work) {
    if (work == WORK_DISPATCH) {
        ID3D11ComputeShader *shader = NULL;
        UINT instance_count = 0;
        ID3D11DeviceContext_CSGetShader(context, &shader, NULL, &instance_count);
        passes->pipeline = without_reference(shader);
    } else if (work == WORK_DRAWS) {
        ID3D11RenderTargetView *colors[MOST_COLORS] = {0};
        ID3D11DepthStencilView *depth = NULL;
        ID3D11DeviceContext_OMGetRenderTargets(context, MOST_COLORS, colors, &depth);
        for (size_t i = 0; i < MOST_TARGETS; i++)
            passes->targets.handles[i] =
                without_reference(i < MOST_COLORS ? (void *)colors[i] : (void *)depth);
    }
}

static void begin_region(Tracked *tracked, Work work) {
    static const struct {
        enum CaptureAutomatic kind;
        const char *name;
    } works[] = {
        [WORK_DRAWS] = {.kind = CAPTURE_AUTOMATIC_PASS},
        [WORK_COPIES] = {.kind = CAPTURE_AUTOMATIC_COPIES, .name = "copies"},
        [WORK_BUILDS] = {.kind = CAPTURE_AUTOMATIC_BUILDS, .name = "acceleration structure builds"},
        [WORK_DISPATCH] = {.kind = CAPTURE_AUTOMATIC_DISPATCH},
        [WORK_RAYS] = {.kind = CAPTURE_AUTOMATIC_RAYS},
        [WORK_INDIRECT] = {.kind = CAPTURE_AUTOMATIC_DISPATCH, .name = "indirect commands"},
    };
    Passes *passes = passes_of(tracked);
    if (!passes)
        return;
    /* ExecuteIndirect does not say what it runs. Among draws, it is taken to draw. */
    if (passes->is_in_render_pass || (work == WORK_INDIRECT && passes->open == WORK_DRAWS))
        work = WORK_DRAWS;
    if (atomic_get32(&passes->open) == work)
        return;
    passes_end_region(tracked, false);
    if (is_context(tracked))
        read_bindings(passes, tracked->self, work);
    AutomaticRegion *region = &passes->region;
    automatic_region_name(region, works[work].kind);
    if (works[work].name)
        text_append_string(&region->text, works[work].name);
    else if (work == WORK_DRAWS)
        pass_name_from_targets(region, passes->targets.handles, MOST_TARGETS);
    else
        pass_name_from_code(region, passes->pipeline);
    if (region->text.failed)
        return;
    labels_record(tracked, &(Event){.kind = CAPTURE_BLOCK_LABEL_BEGIN, .text = region->text});
    atomic_set32(&passes->open, work);
}

void passes_before_draw(Tracked *tracked) {
    begin_region(tracked, WORK_DRAWS);
}

static uintptr_t on_work(const Call *call) {
    Tracked *tracked = tracked_find_by_handle(call_pointer(call, 0));
    list12_before_work(tracked);
    if (call->method->detail != WORK_NONE)
        begin_region(tracked, (Work)call->method->detail);
    /* A slot has one hook, and the debug layer's messages want these too. */
    uintptr_t result = info_queue_call_command(call);
    if (passes_of(tracked) && passes_of(tracked)->open >= WORK_DISPATCH)
        passes_end_region(tracked, false);
    return result;
}

/* Engines often set the targets that are set already. */
static void set_targets(Tracked *tracked, const Targets *targets) {
    Passes *passes = passes_of(tracked);
    if (passes->open == WORK_DRAWS && memcmp(targets, &passes->targets, sizeof *targets) != 0)
        passes_end_region(tracked, false);
    passes->targets = *targets;
}

static uintptr_t on_set_views(const Call *call) {
    Tracked *context = tracked_find_by_handle(call_pointer(call, 0));
    UINT count = (UINT)call->words[1];
    void *const *views = call_pointer(call, 2);
    if (passes_of(context) && count <= MOST_COLORS) {
        Targets targets = {.handles = {[MOST_COLORS] = call->words[3]}};
        for (UINT i = 0; views && i < count; i++)
            targets.handles[i] = (uintptr_t)views[i];
        set_targets(context, &targets);
    }
    return call_original(call);
}

static uintptr_t on_clear_state(const Call *call) {
    passes_end_region(tracked_find_by_handle(call_pointer(call, 0)), false);
    return call_original(call);
}

static uintptr_t on_set_descriptors(const Call *call) {
    Tracked *list = tracked_find_by_handle(call_pointer(call, 0));
    if (!passes_of(list))
        return call_original(call);
    const D3D12_CPU_DESCRIPTOR_HANDLE *colors = call_pointer(call, 2);
    const D3D12_CPU_DESCRIPTOR_HANDLE *depth = call_pointer(call, 4);
    UINT stride = (BOOL)call->words[3]
                      ? ID3D12Device_GetDescriptorHandleIncrementSize(
                            (ID3D12Device *)list->device->gpu->self, D3D12_DESCRIPTOR_HEAP_TYPE_RTV)
                      : 0;
    Targets targets = {.handles = {[MOST_COLORS] = depth ? pass_names_resource_of(depth->ptr) : 0}};
    for (size_t i = 0; colors && i < (UINT)call->words[1] && i < MOST_COLORS; i++)
        targets.handles[i] =
            pass_names_resource_of(stride ? colors->ptr + i * stride : colors[i].ptr);
    set_targets(list, &targets);
    return call_original(call);
}

static uintptr_t on_set_pipeline(const Call *call) {
    Passes *passes = passes_of(tracked_find_by_handle(call_pointer(call, 0)));
    if (passes)
        passes->pipeline = call->words[1];
    return info_queue_call_command(call);
}

/* A declared pass is marked from outside, so that its loads and stores count. */
static uintptr_t on_begin_pass(const Call *call) {
    Tracked *list = tracked_find(call_pointer(call, 0), FAMILY_CHILD12);
    Passes *passes = passes_of(list);
    if (passes) {
        const PassTarget *colors = call_pointer(call, 2);
        const PassDepthStencil *depth = call_pointer(call, 3);
        passes_end_region(list, false);
        passes->targets = (Targets){
            .handles = {[MOST_COLORS] = depth ? pass_names_resource_of(depth->descriptor) : 0}};
        for (size_t i = 0; colors && i < (UINT)call->words[1] && i < MOST_COLORS; i++)
            passes->targets.handles[i] = pass_names_resource_of(colors[i].descriptor);
        passes->is_in_render_pass = true;
        begin_region(list, WORK_DRAWS);
    }
    return list12_begin_pass(list, call);
}

static uintptr_t on_end_pass(const Call *call) {
    Tracked *list = tracked_find(call_pointer(call, 0), FAMILY_CHILD12);
    uintptr_t result = list12_end_pass(list, call);
    passes_end_region(list, false);
    if (passes_of(list))
        passes_of(list)->is_in_render_pass = false;
    return result;
}

static uintptr_t on_create_target(const Call *call) {
    const Tracked *resource = tracked_find(call_pointer(call, 1), FAMILY_CHILD12);
    pass_names_note_descriptor(call->words[3], resource ? (uintptr_t)resource->self : 0);
    return call_original(call);
}

/* No thunk can pass on the float of Direct3D 11's depth clear, so it is in whatever region is open.
 * The tables of Direct3D 12 must have every command that gives the GPU work. */
/* clang-format off */
#define IN_11(method, words, work) {SLOT(ID3D11DeviceContext, method), words, on_work, WORK_##work}
#define IN_12(method, words, work) \
    {SLOT(ID3D12GraphicsCommandList, method), words, on_work, WORK_##work}

static const Method context_methods[] = {
    IN_11(Draw, 3, DRAWS), IN_11(DrawIndexed, 4, DRAWS), IN_11(DrawInstanced, 5, DRAWS),
    IN_11(DrawIndexedInstanced, 6, DRAWS), IN_11(DrawAuto, 1, DRAWS),
    IN_11(DrawInstancedIndirect, 3, DRAWS), IN_11(DrawIndexedInstancedIndirect, 3, DRAWS),
    IN_11(Dispatch, 4, DISPATCH), IN_11(DispatchIndirect, 3, DISPATCH),
    IN_11(CopyResource, 3, COPIES), IN_11(CopySubresourceRegion, 9, COPIES),
    IN_11(ResolveSubresource, 6, COPIES), IN_11(GenerateMips, 2, COPIES),
    IN_11(ClearRenderTargetView, 3, COPIES), IN_11(ClearUnorderedAccessViewUint, 3, COPIES),
    IN_11(ClearUnorderedAccessViewFloat, 3, COPIES),
    {SLOT(ID3D11DeviceContext, OMSetRenderTargets), 4, on_set_views},
    {SLOT(ID3D11DeviceContext, OMSetRenderTargetsAndUnorderedAccessViews), 8, on_set_views},
    {SLOT(ID3D11DeviceContext, ClearState), 1, on_clear_state},
    {0}};
static const Method list_methods[] = {
    IN_12(DrawInstanced, 5, DRAWS), IN_12(DrawIndexedInstanced, 6, DRAWS),
    IN_12(Dispatch, 4, DISPATCH), IN_12(ExecuteIndirect, 5 + 2 * WORDS_64, INDIRECT),
    IN_12(CopyBufferRegion, 3 + 3 * WORDS_64, COPIES), IN_12(CopyTextureRegion, 7, COPIES),
    IN_12(CopyResource, 3, COPIES), IN_12(ResolveSubresource, 6, COPIES),
    IN_12(ClearRenderTargetView, 5, COPIES),
    IN_12(ClearUnorderedAccessViewUint, 6 + WORDS_64, COPIES),
    IN_12(ClearUnorderedAccessViewFloat, 6 + WORDS_64, COPIES),
    IN_12(CopyTiles, 6 + WORDS_64, COPIES), IN_12(DiscardResource, 3, NONE),
    IN_12(ResourceBarrier, 3, NONE), IN_12(BeginQuery, 4, NONE), IN_12(EndQuery, 4, NONE),
    IN_12(ResolveQueryData, 6 + WORDS_64, NONE),
    {SLOT(ID3D12GraphicsCommandList, ClearDepthStencilView), 7, on_work, WORK_COPIES, true},
    {0}};
static const Method list_state_methods[] = {
    {SLOT(ID3D12GraphicsCommandList, OMSetRenderTargets), 5, on_set_descriptors},
    {SLOT(ID3D12GraphicsCommandList, SetPipelineState), 2, on_set_pipeline},
    {0}};
static const Method render_pass_methods[] = {
    LATER_ENTRY(ID3D12GraphicsCommandList4, BeginRenderPass, 68, 5, on_begin_pass, 0),
    LATER_ENTRY(ID3D12GraphicsCommandList4, EndRenderPass, 69, 1, on_end_pass, 0),
    {0}};
static const Method fourth_methods[] = {
    {SLOT(ID3D12GraphicsCommandList2, AtomicCopyBufferUINT), 6 + 2 * WORDS_64, on_work, WORK_COPIES},
    {SLOT(ID3D12GraphicsCommandList2, AtomicCopyBufferUINT64), 6 + 2 * WORDS_64, on_work, WORK_COPIES},
    {SLOT(ID3D12GraphicsCommandList2, ResolveSubresourceRegion), 10, on_work, WORK_COPIES},
    {SLOT(ID3D12GraphicsCommandList2, WriteBufferImmediate), 4, on_work, WORK_NONE},
    LATER_ENTRY(ID3D12GraphicsCommandList4, InitializeMetaCommand, 70, 4, on_work, WORK_NONE),
    LATER_ENTRY(ID3D12GraphicsCommandList4, ExecuteMetaCommand, 71, 4, on_work, WORK_NONE),
    LATER_ENTRY(ID3D12GraphicsCommandList4, BuildRaytracingAccelerationStructure, 72, 4, on_work, WORK_BUILDS),
    LATER_ENTRY(ID3D12GraphicsCommandList4, EmitRaytracingAccelerationStructurePostbuildInfo, 73, 4, on_work, WORK_NONE),
    LATER_ENTRY(ID3D12GraphicsCommandList4, CopyRaytracingAccelerationStructure, 74, 2 + 2 * WORDS_64, on_work, WORK_BUILDS),
    LATER_ENTRY(ID3D12GraphicsCommandList4, SetPipelineState1, 75, 2, on_set_pipeline, 0),
    LATER_ENTRY(ID3D12GraphicsCommandList4, DispatchRays, 76, 2, on_work, WORK_RAYS),
    {0}};
static const Method sixth_methods[] = {
    LATER_ENTRY(ID3D12GraphicsCommandList6, DispatchMesh, 79, 4, on_work, WORK_DRAWS), {0}};
static const Method seventh_methods[] = {
    LATER_ENTRY(ID3D12GraphicsCommandList7, Barrier, 80, 3, on_work, WORK_NONE), {0}};
static const Method tenth_methods[] = {
    LATER_ENTRY(ID3D12GraphicsCommandList10, DispatchGraph, 85, 2, on_work, WORK_NONE), {0}};
/* clang-format on */

/* Marks need to know of render passes, and of a list's first work, even without --passes. */
void passes_hook(const Tracked *tracked) {
    void *self = tracked->self;
    bool has_regions = gpu_has_option(tracked->device, CAPTURE_OPTION_PASSES);
    if (has_regions)
        thunks_patch(self, is_context(tracked) ? context_methods : list_state_methods);
    if (is_context(tracked) || (!has_regions && !list12_needs_work_hooks(tracked)))
        return;
    void *fourth = com_as(self, &later_ID3D12GraphicsCommandList4);
    thunks_patch(self, list_methods);
    thunks_patch(fourth, render_pass_methods);
    thunks_patch(fourth, fourth_methods);
    thunks_patch(com_as(self, &later_ID3D12GraphicsCommandList6), sixth_methods);
    thunks_patch(com_as(self, &later_ID3D12GraphicsCommandList7), seventh_methods);
    thunks_patch(com_as(self, &later_ID3D12GraphicsCommandList10), tenth_methods);
}

void passes_hook_device(const Device *device, void *self) {
    static const Method targets[] = {
        {SLOT(ID3D12Device, CreateRenderTargetView), 4, on_create_target},
        {SLOT(ID3D12Device, CreateDepthStencilView), 4, on_create_target},
        {0},
    };
    if (device->type == TYPE_ID3D12Device && gpu_has_option(device, CAPTURE_OPTION_PASSES))
        thunks_patch(self, targets);
}
