#include "d3d/labels.h"
#include "d3d/gpu/context11.h"
#include "d3d/gpu/lists12.h"
#include "d3d/gpu/passes.h"
#include "d3d/gpu/queries11.h"
#include "d3d/labels/pix.h"

void labels_add(Tracked *tracked, Event *event) {
    if (event->text.failed)
        capture_note_fault(CAPTURE_FAULT_OUT_OF_MEMORY);
    passes_end_region(tracked, event->names_no_context);
    if (tracked)
        labels_record(tracked, event);
    text_free(&event->text);
}

static Event read_wide_event(const Call *call) {
    Event event = {.kind = (CaptureBlockKind)call->method->detail};
    if (event.kind != CAPTURE_BLOCK_LABEL_END && call_pointer(call, 1))
        win32_append_narrow(&event.text, call_pointer(call, 1), SIZE_MAX);
    return event;
}

static uintptr_t on_annotation(const Call *call) {
    Event event = read_wide_event(call);
    labels_add(tracked_find(com_as(call_pointer(call, 0), &IID_ID3D11DeviceContext), FAMILY_CHILD),
               &event);
    return call_original(call);
}

/* The documentation has "#d" stand for the number, and programs write "%d" as well. */
static void insert_number(Text *text, int number) {
    const char *whole = text_string(text);
    const char *place = strstr(whole, "#d") ? strstr(whole, "#d") : strstr(whole, "%d");
    if (!place)
        return;
    Text filled = {0};
    text_printf(&filled, "%.*s%d%s", (int)(place - whole), whole, number, place + 2);
    text_free(text);
    *text = filled;
}

/* For BeginEventInt, SetMarkerInt and their EndEvent. */
static uintptr_t on_numbered_event(const Call *call) {
    Event event = read_wide_event(call);
    if (event.kind != CAPTURE_BLOCK_LABEL_END)
        insert_number(&event.text, (int)call->words[2]);
    labels_add(tracked_find(call_pointer(call, 0), FAMILY_CHILD), &event);
    return call_original(call);
}

/* Engines label their work only if this says that a tool listens. */
static uintptr_t on_status(const Call *call) {
    (void)call;
    return TRUE;
}

static uintptr_t on_event(const Call *call) {
    Event event = {.kind = (CaptureBlockKind)call->method->detail};
    if (event.kind != CAPTURE_BLOCK_LABEL_END && call_pointer(call, 2))
        event.color = pix_decode(
            (UINT)call->words[1],
            (Bytes){.data = call_pointer(call, 2), .size = (UINT)call->words[3]}, &event.text);
    labels_add(tracked_find(call_pointer(call, 0), FAMILY_CHILD12), &event);
    return call_original(call);
}

/* An immediate context submits the list, and a deferred one gets a copy of its labels. */
static uintptr_t on_execute_list(const Call *call) {
    Tracked *into = tracked_find(call_pointer(call, 0), FAMILY_CHILD);
    const Tracked *list = tracked_find(call_pointer(call, 1), FAMILY_CHILD);
    passes_end_region(into, false);
    if (into && into->queue)
        return context11_execute(into, list, call);
    if (into && list) {
        list_queries_nest(into, list);
        labels_record_nested(into, list);
    }
    return call_original(call);
}

static uintptr_t on_execute_bundle(const Call *call) {
    Tracked *into = tracked_find(call_pointer(call, 0), FAMILY_CHILD12);
    const Tracked *bundle = tracked_find(call_pointer(call, 1), FAMILY_CHILD12);
    list12_before_work(into);
    if (into && bundle && !bundle->labels.count)
        passes_before_draw(into);
    else
        passes_end_region(into, false);
    if (into && bundle)
        labels_record_nested(into, bundle);
    return call_original(call);
}

/* Windows gives a list another table of virtual functions when it is reset or closed. */
static uintptr_t on_reset(const Call *call) {
    uintptr_t result = call_original(call);
    Tracked *list = tracked_find(call_pointer(call, 0), FAMILY_CHILD12);
    tracked_hook_again(list);
    if (list && SUCCEEDED((HRESULT)result)) {
        label_list_clear(&list->labels);
        list12_note_reset(list);
        passes_note_reset(list, call_pointer(call, 2));
    }
    return result;
}

static uintptr_t on_close(const Call *call) {
    Tracked *list = tracked_find(call_pointer(call, 0), FAMILY_CHILD12);
    passes_end_region(list, false);
    list12_before_close(list);
    uintptr_t result = call_original(call);
    tracked_hook_again(list);
    return result;
}

/* This rewrites the table of the immediate context. */
static uintptr_t on_protect(const Call *call) {
    uintptr_t result = call_original(call);
    Tracked *context = tracked_hold_protected(call_pointer(call, 0));
    context11_note_protection(context);
    tracked_hook_again(context);
    tracked_drop(context);
    return result;
}

void labels_attach(Tracked *tracked) {
    bool is_immediate = tracked->type == TYPE_ID3D11DeviceContext &&
                        ID3D11DeviceContext_GetType((ID3D11DeviceContext *)tracked->self) ==
                            D3D11_DEVICE_CONTEXT_IMMEDIATE;
    if (is_immediate || tracked->type == TYPE_ID3D12CommandQueue)
        tracked_make_queue(tracked);
    if (is_immediate && tracked->device)
        atomic_set_pointer(&tracked->device->immediate, tracked);
}

#define EVENTS(type, suffix, handler, words)                                                       \
    {SLOT(type, BeginEvent##suffix), words, handler, CAPTURE_BLOCK_LABEL_BEGIN},                   \
        {SLOT(type, SetMarker##suffix), words, handler, CAPTURE_BLOCK_LABEL_INSERT}, {             \
        SLOT(type, EndEvent), 1, handler, CAPTURE_BLOCK_LABEL_END                                  \
    }

static void hook_context(void *self) {
    static const Method annotation[] = {
        EVENTS(ID3DUserDefinedAnnotation, , on_annotation, 2),
        {SLOT(ID3DUserDefinedAnnotation, GetStatus), 1, on_status},
        {0},
    };
    static const Method first[] = {
        {SLOT(ID3D11DeviceContext, ExecuteCommandList), 3, on_execute_list},
        {0},
    };
    static const Method second[] = {
        EVENTS(ID3D11DeviceContext2, Int, on_numbered_event, 3),
        {SLOT(ID3D11DeviceContext2, IsAnnotationEnabled), 1, on_status},
        {0},
    };
    static const Method multithread[] = {
        {SLOT(ID3D10Multithread, SetMultithreadProtected), 2, on_protect},
        {0},
    };
    thunks_patch(self, first);
    thunks_patch(com_as(self, &IID_ID3D11DeviceContext2), second);
    thunks_patch(com_as(self, &IID_ID3DUserDefinedAnnotation), annotation);
    thunks_patch(com_as(self, &IID_ID3D10Multithread), multithread);
}

void labels_hook(const Tracked *tracked) {
    static const Method list[] = {
        EVENTS(ID3D12GraphicsCommandList, , on_event, 4),
        {SLOT(ID3D12GraphicsCommandList, Reset), 3, on_reset},
        {SLOT(ID3D12GraphicsCommandList, Close), 1, on_close},
        {SLOT(ID3D12GraphicsCommandList, ExecuteBundle), 2, on_execute_bundle},
        {0},
    };
    static const Method queue[] = {
        EVENTS(ID3D12CommandQueue, , on_event, 4),
        {0},
    };
    if (tracked->type == TYPE_ID3D11DeviceContext)
        hook_context(tracked->self);
    else if (tracked->type == TYPE_ID3D12GraphicsCommandList)
        thunks_patch(tracked->self, list);
    else if (tracked->type == TYPE_ID3D12CommandQueue)
        thunks_patch(tracked->self, queue);
}
