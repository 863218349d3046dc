#include "d3d/labels.h"

#include <stdlib.h>

/* What the first argument of Direct3D 12's events says of their data. */
enum {
    DATA_IS_WIDE = 0,
    DATA_IS_NARROW = 1
};

static void record_in_list(LabelList *list, CaptureBlockKind kind, const Label *label) {
    if (kind == CAPTURE_BLOCK_LABEL_BEGIN)
        label_list_begin(list, label);
    else if (kind == CAPTURE_BLOCK_LABEL_INSERT)
        label_list_insert(list, label);
    else
        label_list_end(list);
}

/* An immediate context's labels are recorded as command labels and not as queue labels, since
 * command lists run inside them. */
static void record(Tracked *tracked, CaptureBlockKind kind, const Text *text) {
    static const float no_color[4];
    Label label = {.text = text_string(text), .length = text->length, .color = no_color};
    if (tracked->type == TYPE_ID3D12CommandQueue) {
        if (tracked->queue)
            tracked_queue_label(tracked->queue, kind,
                                kind == CAPTURE_BLOCK_LABEL_END ? NULL : &label);
        return;
    }
    if (!tracked->queue) {
        record_in_list(&tracked->labels, kind, &label);
        return;
    }
    /* Threads may share a context that has multithread protection. So its label list is used only
     * within a submission, which holds the queue's lock. */
    submission_begin(tracked->queue);
    record_in_list(&tracked->labels, kind, &label);
    tracked->queue->event.flags = CAPTURE_EVENT_IMMEDIATE;
    submission_add_commands(tracked->queue, object_id(tracked->object), &tracked->labels);
    label_list_clear(&tracked->labels);
    submission_end(tracked->queue);
}

static uintptr_t on_annotation(const Call *call) {
    CaptureBlockKind kind = (CaptureBlockKind)call->method->detail;
    Tracked *context =
        tracked_find(com_as(call_pointer(call, 0), &IID_ID3D11DeviceContext), FAMILY_CHILD);
    Text text = {0};
    if (kind != CAPTURE_BLOCK_LABEL_END && call_pointer(call, 1))
        win32_append_narrow(&text, call_pointer(call, 1), SIZE_MAX);
    if (context)
        record(context, kind, &text);
    text_free(&text);
    return call_original(call);
}

static uintptr_t on_event(const Call *call) {
    CaptureBlockKind kind = (CaptureBlockKind)call->method->detail;
    Tracked *tracked = tracked_find(call_pointer(call, 0), FAMILY_CHILD12);
    Text text = {0};
    const void *data = kind == CAPTURE_BLOCK_LABEL_END ? NULL : call_pointer(call, 2);
    if (data && (UINT)call->words[1] == DATA_IS_WIDE)
        win32_append_narrow(&text, data, (UINT)call->words[3] / sizeof(wchar_t));
    else if (data && (UINT)call->words[1] == DATA_IS_NARROW)
        text_append(&text, data, strnlen(data, (UINT)call->words[3]));
    else if (data)
        text_append_string(&text, "(binary event)");
    if (tracked)
        record(tracked, kind, &text);
    text_free(&text);
    return call_original(call);
}

/* The caller has looked the lists up already. That may call Direct3D, which must not happen under
 * the queue's lock. */
static void submit(TrackedQueue *queue, const Tracked *const *lists, UINT count) {
    submission_begin(queue);
    for (UINT i = 0; i < count; i++)
        if (lists[i])
            submission_add_commands(queue, object_id(lists[i]->object), &lists[i]->labels);
    submission_end(queue);
}

static uintptr_t on_execute_lists(const Call *call) {
    const Tracked *queue = tracked_find(call_pointer(call, 0), FAMILY_CHILD12);
    UINT count = (UINT)call->words[1];
    void *const *given = call_pointer(call, 2);
    if (!queue || !queue->queue || !given || !count)
        return call_original(call);
    const Tracked **lists = calloc(count, sizeof(Tracked *));
    for (UINT i = 0; lists && i < count; i++)
        lists[i] = tracked_find(given[i], FAMILY_CHILD12);
    if (lists)
        submit(queue->queue, lists, count);
    else
        capture_note_fault(CAPTURE_FAULT_OUT_OF_MEMORY);
    free(lists);
    return call_original(call);
}

/* For ExecuteCommandList and ExecuteBundle. An immediate context submits the list. A deferred
 * context or another list gets a copy of its labels. */
static uintptr_t on_execute_one(const Call *call) {
    Family family = (Family)call->method->detail;
    Tracked *into = tracked_find(call_pointer(call, 0), family);
    const Tracked *list = tracked_find(call_pointer(call, 1), family);
    if (into && into->queue)
        submit(into->queue, &list, 1);
    else if (into && list && list != into && !list->labels.outer_ends &&
             !label_list_depth(&list->labels))
        label_list_append(&into->labels, &list->labels);
    return call_original(call);
}

static uintptr_t on_reset(const Call *call) {
    uintptr_t result = call_original(call);
    Tracked *list =
        SUCCEEDED((HRESULT)result) ? tracked_find(call_pointer(call, 0), FAMILY_CHILD12) : NULL;
    if (list)
        label_list_clear(&list->labels);
    return result;
}

static void make_queue(Tracked *tracked) {
    tracked->queue = calloc(1, sizeof *tracked->queue);
    if (tracked->queue)
        tracked->queue->id = object_id(tracked->object);
    else
        capture_note_fault(CAPTURE_FAULT_OUT_OF_MEMORY);
}

#define EVENTS(type, handler, words)                                                               \
    {SLOT(type, BeginEvent), words, handler, CAPTURE_BLOCK_LABEL_BEGIN},                           \
        {SLOT(type, SetMarker), words, handler, CAPTURE_BLOCK_LABEL_INSERT}, {                     \
        SLOT(type, EndEvent), 1, handler, CAPTURE_BLOCK_LABEL_END                                  \
    }

void labels_hook(Tracked *tracked) {
    static const Method annotation[] = {EVENTS(ID3DUserDefinedAnnotation, on_annotation, 2), {0}};
    static const Method context[] = {
        {SLOT(ID3D11DeviceContext, ExecuteCommandList), 3, on_execute_one, FAMILY_CHILD},
        {0},
    };
    static const Method list[] = {
        EVENTS(ID3D12GraphicsCommandList, on_event, 4),
        {SLOT(ID3D12GraphicsCommandList, Reset), 3, on_reset},
        {SLOT(ID3D12GraphicsCommandList, ExecuteBundle), 2, on_execute_one, FAMILY_CHILD12},
        {0},
    };
    static const Method queue[] = {
        EVENTS(ID3D12CommandQueue, on_event, 4),
        {SLOT(ID3D12CommandQueue, ExecuteCommandLists), 3, on_execute_lists},
        {0},
    };
    if (tracked->type == TYPE_ID3D11DeviceContext) {
        if (ID3D11DeviceContext_GetType((ID3D11DeviceContext *)tracked->self) ==
            D3D11_DEVICE_CONTEXT_IMMEDIATE)
            make_queue(tracked);
        thunks_patch(tracked->self, context);
        thunks_patch(com_as(tracked->self, &IID_ID3DUserDefinedAnnotation), annotation);
    } else if (tracked->type == TYPE_ID3D12GraphicsCommandList) {
        thunks_patch(tracked->self, list);
    } else if (tracked->type == TYPE_ID3D12CommandQueue) {
        make_queue(tracked);
        thunks_patch(tracked->self, queue);
    }
}
