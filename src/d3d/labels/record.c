#include "d3d/labels/record.h"
#include "d3d/gpu/context11.h"
#include "d3d/gpu/lists12.h"
#include "d3d/gpu/queries11.h"

static void add_to_list(LabelList *list, CaptureBlockKind kind, const Label *label) {
    if (kind == CAPTURE_BLOCK_LABEL_BEGIN)
        label_list_begin(list, label);
    else if (kind == CAPTURE_BLOCK_LABEL_INSERT)
        label_list_insert(list, label);
    else
        label_list_end(list);
}

static void mark(Tracked *tracked, bool is_nested) {
    if (tracked->type == TYPE_ID3D11DeviceContext)
        list_queries_mark(tracked, is_nested);
    else
        list12_mark(tracked, is_nested);
}

void labels_record(Tracked *tracked, const Event *event) {
    float color[4] = {0};
    for (int i = 0; i < 4 && event->color; i++)
        color[i] = i < 3 ? (float)(event->color >> (16 - 8 * i) & 0xff) / 255 : 1;
    Label label = {.text = text_string(&event->text), .length = event->text.length, .color = color};
    if (tracked->type == TYPE_ID3D12CommandQueue) {
        if (tracked->queue)
            tracked_queue_label(tracked->queue, event->kind,
                                event->kind == CAPTURE_BLOCK_LABEL_END ? NULL : &label);
    } else if (tracked->queue) {
        /* These are command labels and not queue labels, since command lists run inside them.
         * Threads may share the context, so its own list is not used. */
        LabelList alone = {0};
        add_to_list(&alone, event->kind, &label);
        context11_add_label(tracked, &alone, event->names_no_context);
        label_list_free(&alone);
    } else {
        add_to_list(&tracked->labels, event->kind, &label);
        mark(tracked, false);
    }
}

void labels_record_nested(Tracked *into, const Tracked *list) {
    if (list == into || list->labels.outer_ends || label_list_depth(&list->labels))
        return;
    label_list_append(&into->labels, &list->labels);
    mark(into, true);
}
