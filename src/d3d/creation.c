#include "d3d/creation.h"
#include "d3d/getters.h"
#include "d3d/gpu/gpu.h"
#include "d3d/gpu/passes.h"
#include "d3d/gpu/queries11.h"
#include "d3d/gpu/removal.h"
#include "d3d/interfaces.h"
#include "d3d/labels.h"
#include "d3d/messages/commands.h"
#include "d3d/messages/info_queue.h"
#include "d3d/resources.h"
#include "d3d/shaders.h"
#include "track/attributes.h"
#include "track/frames/blocking.h"
#include "track/memory.h"

/* FinishCommandList creates a command list, which takes over the deferred context's labels. */
static uintptr_t on_finish_list(const Call *call) {
    Tracked *context = tracked_find(call_pointer(call, 0), FAMILY_CHILD);
    passes_end_region(context, false);
    uintptr_t result = call_original(call);
    if (!context || context->queue)
        return result;
    Tracked *list = creation_track(call_output(call, 2, result), TYPE_ID3D11CommandList,
                                   context->device, call->caller, 0);
    if (list) {
        list->labels = context->labels;
        context->labels = (LabelList){0};
    }
    label_list_clear(&context->labels);
    list_queries_hand_over(context, list);
    tracked_hook_again(context);
    return result;
}

static const Method context_methods[] = {
    {SLOT(ID3D11DeviceContext, FinishCommandList), 3, on_finish_list},
    {0},
};

static void hook_methods(const Tracked *tracked) {
    labels_hook(tracked);
    gpu_hook(tracked);
    if (tracked->type == TYPE_ID3D11DeviceContext)
        thunks_patch(tracked->self, context_methods);
    getters_hook(tracked->self, tracked->type);
    commands_hook(tracked->self, tracked->type, tracked->device);
}

static void hook_again(const Tracked *tracked) {
    interfaces_hook(tracked->self, types[tracked->type].family);
    hook_methods(tracked);
}

/* What the creating call says of an object's memory. */
typedef struct Placement {
    uint16_t flags;
    bool holds_memory;    /* A placed or sparse resource has none of its own. */
    HeapUse use;          /* It counts where the description names no other. */
    ID3D12Device *device; /* If this is set, it is asked for the resource's size. */
    bool is_shader;
} Placement;

static uint32_t heap_of(const Device *device, HeapUse described, const Placement *place) {
    return device ? heaps_for_use(device->heap, described != HEAP_LOCAL ? described : place->use)
                  : UINT32_MAX;
}

static Tracked *track(void *made, Type type, Device *device, const void *caller, Placement place) {
    void *self = types_identify(made, &type);
    if (!self)
        return NULL;
    ObjectInfo info = {.caller = caller, .flags = place.flags};
    CaptureShape shape = {0};
    HeapUse use = resources_describe(self, type, &info, &shape);
    uint64_t described_size = info.size;
    uint64_t device_size =
        place.device && type == TYPE_ID3D12Resource ? resources_device_size(place.device, self) : 0;
    if (device_size) {
        info.size = device_size;
        info.flags |= CAPTURE_OBJECT_SIZED;
    }
    info.parent = device ? device->id : 0;
    bool is_new;
    Tracked *tracked = interfaces_track(self, type, device, info, &is_new);
    interfaces_note_given(tracked, made);
    if (!is_new)
        return NULL;
    if (shape.width)
        attribute_add(tracked->object, CAPTURE_BLOCK_SHAPE, &shape, sizeof shape);
    if (device_size)
        attribute_add(tracked->object, CAPTURE_BLOCK_DESCRIBED_SIZE,
                      described_size ? &described_size : &device_size, sizeof device_size);
    if (place.holds_memory && info.flags & CAPTURE_OBJECT_SIZED &&
        !(info.flags & CAPTURE_OBJECT_SPARSE))
        memory_hold(tracked->object, (CaptureMemory){.heap = heap_of(device, use, &place)});
    labels_attach(tracked);
    gpu_attach(tracked);
    tracked->hook = hook_again;
    hook_methods(tracked);
    if (type == TYPE_ID3D11ClassLinkage || type == TYPE_ID3D12PipelineLibrary)
        creation_hook(self);
    return tracked;
}

Tracked *creation_track(void *made, Type type, Device *device, const void *caller, uint16_t flags) {
    return track(made, type, device, caller, (Placement){.flags = flags, .holds_memory = true});
}

static void note_refusal(const Call *call, const Device *device, const Placement *place) {
    Type type = (Type)call->method->detail;
    CaptureRole role = types[type].role;
    if (role != CAPTURE_ROLE_BUFFER && role != CAPTURE_ROLE_IMAGE && role != CAPTURE_ROLE_MEMORY)
        return;
    /* A committed resource's description comes after its heap's properties and flags. */
    const void *description = call_pointer(call, type == TYPE_ID3D12Resource ? 3 : 1);
    ObjectInfo request = {.key = {.type = (uint16_t)type}, .caller = call->caller};
    CaptureShape shape;
    HeapUse use =
        description ? resources_read_description(description, type, &request, &shape) : HEAP_LOCAL;
    memory_refuse(&request, heap_of(device, use, place), "E_OUTOFMEMORY");
}

/* Compiling and allocating can make a frame slow. Returns false for what does neither. */
static bool find_call_kind(Type type, const Placement *place, CaptureCallKind *kind) {
    CaptureRole role = types[type].role;
    bool compiles = role == CAPTURE_ROLE_PIPELINE || place->is_shader;
    *kind = compiles ? CAPTURE_CALL_PIPELINE : CAPTURE_CALL_ALLOCATION;
    return compiles || role == CAPTURE_ROLE_BUFFER || role == CAPTURE_ROLE_IMAGE ||
           role == CAPTURE_ROLE_MEMORY;
}

/* Every creating method writes the new object through its last argument. */
static Tracked *create(const Call *call, uintptr_t *result, Placement place) {
    BlockingCall timed = {.caller = call->caller};
    bool is_timed = find_call_kind((Type)call->method->detail, &place, &timed.kind);
    timed.began = is_timed ? os_ticks() : 0;
    *result = call_original(call);
    timed.ended = is_timed ? os_ticks() : 0;
    void *made = call_output(call, call->method->words - 1U, *result);
    Device *device = device_find(call_pointer(call, 0));
    device_note_used(device);
    info_queue_read(device);
    if (result_tells_of_removal(*result))
        removal_report(device, "a call that creates an object");
    if ((HRESULT)*result == E_OUTOFMEMORY && device && place.holds_memory &&
        !(place.flags & CAPTURE_OBJECT_IMPORTED))
        note_refusal(call, device, &place);
    if (made && !device) {
        const Tracked *maker = tracked_find_by_handle(call_pointer(call, 0));
        device = maker ? maker->device : device_of(call_pointer(call, 0));
        /* A device whose creation was missed gets here too, since it shares its table of virtual
         * functions with a hooked one. */
        if (!device)
            thunks_note_unhooked();
    }
    Tracked *tracked = track(made, (Type)call->method->detail, device, call->caller, place);
    if (tracked && is_timed) {
        timed.key = object_key(tracked->object);
        blocking_call_record(&timed);
    }
    return tracked;
}

static uintptr_t on_create(const Call *call) {
    uintptr_t result;
    create(call, &result, (Placement){.holds_memory = true});
    return result;
}

/* The Direct3D 12 resource that a Direct3D 11 one wraps has the memory. */
static uintptr_t on_create_wrapped(const Call *call) {
    uintptr_t result;
    create(call, &result, (Placement){.flags = CAPTURE_OBJECT_IMPORTED});
    return result;
}

static uintptr_t on_open(const Call *call) {
    uintptr_t result;
    create(call, &result, (Placement){.flags = CAPTURE_OBJECT_IMPORTED, .holds_memory = true});
    return result;
}

/* From ID3D12Device10 on, a resource may have formats to be cast to. Its description may be invalid
 * without them, so the device is then not asked about it. */
static ID3D12Device *device_to_ask(const Call *call) {
    enum {
        FIRST_SLOT_OF_DEVICE_10 = 76
    };
    bool has_formats = call->method->slot >= FIRST_SLOT_OF_DEVICE_10 &&
                       (UINT)call->words[call->method->words - 4U];
    return has_formats ? NULL : call_pointer(call, 0);
}

static uintptr_t on_create_committed(const Call *call) {
    uintptr_t result;
    HeapUse use = resources_heap_use(call_pointer(call, 1));
    create(call, &result,
           (Placement){.flags = use != HEAP_LOCAL ? CAPTURE_OBJECT_STAGING : 0,
                       .holds_memory = true,
                       .use = use,
                       .device = device_to_ask(call)});
    return result;
}

static uintptr_t on_create_reserved(const Call *call) {
    uintptr_t result;
    create(call, &result, (Placement){.flags = CAPTURE_OBJECT_SPARSE});
    return result;
}

static uintptr_t on_create_placed(const Call *call) {
    uintptr_t result;
    const Tracked *resource = create(call, &result, (Placement){.device = device_to_ask(call)});
    const Tracked *heap = resource ? tracked_find(call_pointer(call, 1), FAMILY_CHILD12) : NULL;
    uint64_t offset;
    memcpy(&offset, &call->words[2], sizeof offset);
    if (!heap)
        return result;
    if (heap->object->object.flags & CAPTURE_OBJECT_STAGING)
        object_set_flag(resource->object, CAPTURE_OBJECT_STAGING, true);
    memory_bind(resource->object, object_key(heap->object), offset, resource->object->object.size);
    return result;
}

static uintptr_t on_create_view(const Call *call) {
    uintptr_t result;
    const Tracked *view = create(call, &result, (Placement){0});
    const Tracked *resource = view ? tracked_find(call_pointer(call, 1), FAMILY_CHILD) : NULL;
    if (resource)
        attribute_add(view->object, CAPTURE_BLOCK_SOURCE,
                      &(CaptureRelative){.id = object_id(resource->object),
                                         .handle = resource->object->object.handle},
                      sizeof(CaptureRelative));
    return result;
}

/* The code and its size are the first arguments. */
static uintptr_t on_create_shader(const Call *call) {
    uintptr_t result;
    const Tracked *shader = create(call, &result, (Placement){.is_shader = true});
    if (shader)
        shaders_note_code(shader->object, call_pointer(call, 1), call->words[2]);
    return result;
}

/* The description comes just before the interface's id and the output. */
static uintptr_t create_pipeline(const Call *call, PipelineReader *read) {
    uintptr_t result;
    const Tracked *pipeline = create(call, &result, (Placement){0});
    const void *description = call_pointer(call, call->method->words - 3U);
    if (pipeline && description)
        read(pipeline->object, description);
    return result;
}

static uintptr_t on_create_graphics(const Call *call) {
    return create_pipeline(call, shaders_note_graphics);
}

static uintptr_t on_create_compute(const Call *call) {
    return create_pipeline(call, shaders_note_compute);
}

static uintptr_t on_create_stream(const Call *call) {
    return create_pipeline(call, shaders_note_stream);
}

typedef struct Maker {
    const GUID *iid;
    Method methods[2]; /* One method, and the zeros that end a list. */
} Maker;

#define ROW(maker, method, words, handler, type)                                                   \
    {                                                                                              \
        &IID_##maker, {                                                                            \
            { SLOT(maker, method), words, handler, TYPE_##type }                                   \
        }                                                                                          \
    }
#define MAKES(maker, method, words, type) ROW(maker, method, words, on_create, type)
#define VIEWS(maker, method, words, type) ROW(maker, method, words, on_create_view, type)
/* These are for the many methods whose name is "Create" and the type that they make. */
#define D10(name, words) MAKES(ID3D10Device, Create##name, words, ID3D10##name)
#define D11(name, words) MAKES(ID3D11Device, Create##name, words, ID3D11##name)
#define D12(name, words) MAKES(ID3D12Device, Create##name, words, ID3D12##name)
#define SHADER(api, name, words) ROW(api##Device, Create##name, words, on_create_shader, api##name)
#define VIDEO(name, words) MAKES(ID3D11VideoDevice, Create##name, words, ID3D11##name)

/* clang-format off */
static const Maker makers[] = {
    D10(Buffer, 4), D10(Texture1D, 4), D10(Texture2D, 4), D10(Texture3D, 4), D10(InputLayout, 6),
    SHADER(ID3D10, VertexShader, 4), SHADER(ID3D10, GeometryShader, 4),
    SHADER(ID3D10, PixelShader, 4), D10(BlendState, 3),
    D10(DepthStencilState, 3), D10(RasterizerState, 3), D10(SamplerState, 3), D10(Query, 3),
    D10(Predicate, 3), D10(Counter, 3),
    VIEWS(ID3D10Device, CreateShaderResourceView, 4, ID3D10ShaderResourceView),
    VIEWS(ID3D10Device, CreateRenderTargetView, 4, ID3D10RenderTargetView),
    VIEWS(ID3D10Device, CreateDepthStencilView, 4, ID3D10DepthStencilView),
    ROW(ID3D10Device, CreateGeometryShaderWithStreamOutput, 7, on_create_shader,
        ID3D10GeometryShader),
    ROW(ID3D10Device, OpenSharedResource, 4, on_open, ANY),
    VIEWS(ID3D10Device1, CreateShaderResourceView1, 4, ID3D10ShaderResourceView),
    MAKES(ID3D10Device1, CreateBlendState1, 3, ID3D10BlendState),

    D11(Buffer, 4), D11(Texture1D, 4), D11(Texture2D, 4), D11(Texture3D, 4), D11(InputLayout, 6),
    SHADER(ID3D11, VertexShader, 5), SHADER(ID3D11, GeometryShader, 5),
    SHADER(ID3D11, PixelShader, 5), SHADER(ID3D11, HullShader, 5), SHADER(ID3D11, DomainShader, 5),
    SHADER(ID3D11, ComputeShader, 5), D11(ClassLinkage, 2), D11(BlendState, 3),
    D11(DepthStencilState, 3), D11(RasterizerState, 3), D11(SamplerState, 3), D11(Query, 3),
    D11(Predicate, 3), D11(Counter, 3),
    VIEWS(ID3D11Device, CreateShaderResourceView, 4, ID3D11ShaderResourceView),
    VIEWS(ID3D11Device, CreateUnorderedAccessView, 4, ID3D11UnorderedAccessView),
    VIEWS(ID3D11Device, CreateRenderTargetView, 4, ID3D11RenderTargetView),
    VIEWS(ID3D11Device, CreateDepthStencilView, 4, ID3D11DepthStencilView),
    ROW(ID3D11Device, CreateGeometryShaderWithStreamOutput, 10, on_create_shader,
        ID3D11GeometryShader),
    MAKES(ID3D11Device, CreateDeferredContext, 3, ID3D11DeviceContext),
    ROW(ID3D11Device, OpenSharedResource, 4, on_open, ANY),
    MAKES(ID3D11Device1, CreateDeferredContext1, 3, ID3D11DeviceContext),
    MAKES(ID3D11Device1, CreateBlendState1, 3, ID3D11BlendState),
    MAKES(ID3D11Device1, CreateRasterizerState1, 3, ID3D11RasterizerState),
    MAKES(ID3D11Device1, CreateDeviceContextState, 8, ID3DDeviceContextState),
    ROW(ID3D11Device1, OpenSharedResource1, 4, on_open, ANY),
    ROW(ID3D11Device1, OpenSharedResourceByName, 5, on_open, ANY),
    MAKES(ID3D11Device2, CreateDeferredContext2, 3, ID3D11DeviceContext),
    MAKES(ID3D11Device3, CreateTexture2D1, 4, ID3D11Texture2D),
    MAKES(ID3D11Device3, CreateTexture3D1, 4, ID3D11Texture3D),
    MAKES(ID3D11Device3, CreateRasterizerState2, 3, ID3D11RasterizerState),
    VIEWS(ID3D11Device3, CreateShaderResourceView1, 4, ID3D11ShaderResourceView),
    VIEWS(ID3D11Device3, CreateUnorderedAccessView1, 4, ID3D11UnorderedAccessView),
    VIEWS(ID3D11Device3, CreateRenderTargetView1, 4, ID3D11RenderTargetView),
    MAKES(ID3D11Device3, CreateQuery1, 3, ID3D11Query),
    MAKES(ID3D11Device3, CreateDeferredContext3, 3, ID3D11DeviceContext),
    MAKES(ID3D11Device5, OpenSharedFence, 4, ID3D11Fence),
    MAKES(ID3D11Device5, CreateFence, 4 + WORDS_64, ID3D11Fence),
    MAKES(ID3D11ClassLinkage, CreateClassInstance, 7, ID3D11ClassInstance),
    MAKES(ID3D11ClassLinkage, GetClassInstance, 4, ID3D11ClassInstance),
    VIDEO(VideoDecoder, 4), VIDEO(VideoProcessor, 4), VIDEO(AuthenticatedChannel, 3),
    VIDEO(CryptoSession, 5), VIDEO(VideoProcessorEnumerator, 3),
    VIEWS(ID3D11VideoDevice, CreateVideoDecoderOutputView, 4, ID3D11VideoDecoderOutputView),
    VIEWS(ID3D11VideoDevice, CreateVideoProcessorInputView, 5, ID3D11VideoProcessorInputView),
    VIEWS(ID3D11VideoDevice, CreateVideoProcessorOutputView, 5, ID3D11VideoProcessorOutputView),

    D12(CommandQueue, 4), D12(CommandAllocator, 4), D12(CommandList, 7), D12(DescriptorHeap, 4),
    D12(RootSignature, 6), D12(Heap, 4), D12(Fence, 4 + WORDS_64), D12(QueryHeap, 4),
    D12(CommandSignature, 5),
    ROW(ID3D12Device, CreateGraphicsPipelineState, 4, on_create_graphics, ID3D12PipelineState),
    ROW(ID3D12Device, CreateComputePipelineState, 4, on_create_compute, ID3D12PipelineState),
    ROW(ID3D12Device, CreateCommittedResource, 8, on_create_committed, ID3D12Resource),
    ROW(ID3D12Device, CreatePlacedResource, 7 + WORDS_64, on_create_placed, ID3D12Resource),
    ROW(ID3D12Device, CreateReservedResource, 6, on_create_reserved, ID3D12Resource),
    ROW(ID3D12Device, OpenSharedHandle, 4, on_open, ANY),
    MAKES(ID3D12Device1, CreatePipelineLibrary, 5, ID3D12PipelineLibrary),
#define LATER_METHOD(maker, method, slot, words, handler, type) \
    {&later_##maker, {{slot, words, handler, TYPE_##type}}},
#include "d3d/later_methods.def"
};
/* clang-format on */

/* Only interfaces that QueryInterface confirms are patched. The slots of any other would lie past
 * the end of the object's table of virtual functions. */
void creation_hook(void *maker) {
    const GUID *asked = NULL;
    void *self = NULL;
    for (const Maker *row = makers; row < makers + sizeof makers / sizeof *makers; row++) {
        if (row->iid != asked)
            self = com_as(maker, asked = row->iid);
        if (self)
            thunks_patch(self, row->methods);
    }
}
