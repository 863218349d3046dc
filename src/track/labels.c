#include "track/labels.h"

#include <stdlib.h>

/* A command buffer that was once huge does not keep its memory for ever. */
enum {
    FIRST_DEPTH = 8,
    LARGEST_KEPT_RECORDING = 1 << 20
};

bool label_list_deepen(LabelList *list) {
    if (list->open_capacity >= CAPTURE_MAX_LABEL_DEPTH) {
        capture_note_fault(CAPTURE_FAULT_LABELS_CUT);
        return false;
    }
    uint32_t capacity = list->open_capacity ? list->open_capacity * 2 : FIRST_DEPTH;
    OpenLabel *open = realloc(list->open, capacity * sizeof *open);
    if (!open) {
        capture_note_fault(CAPTURE_FAULT_OUT_OF_MEMORY);
        return false;
    }
    list->open = open;
    list->open_capacity = capacity;
    return true;
}

void label_list_append(LabelList *list, const LabelList *balanced) {
    size_t before = list->blocks.length;
    blocks_add_all(&list->blocks, &balanced->blocks);
    if (list->blocks.length > before)
        list->count += balanced->count;
}

void label_stack_push(LabelList *stack, CaptureBlockKind kind, const Label *label, uint64_t ticks) {
    size_t before = stack->blocks.length;
    label_list_open(stack, kind, label);
    if (stack->hidden_depth)
        stack->blocks.length = before;
    else
        stack->open[stack->open_count - 1].ticks = ticks;
}

bool label_stack_pop(LabelList *stack) {
    if (stack->hidden_depth)
        stack->hidden_depth--;
    else if (stack->open_count)
        stack->blocks.length = stack->open[--stack->open_count].offset;
    else
        return false;
    return true;
}

bool label_stack_apply(LabelList *stack, const LabelList *recording, uint64_t ticks) {
    bool balances = true;
    for (uint32_t i = 0; i < recording->outer_ends; i++)
        balances &= label_stack_pop(stack);
    for (uint32_t i = 0; i < recording->open_count; i++) {
        Label label = label_list_open_at(recording, i);
        label_stack_push(stack, CAPTURE_BLOCK_OPEN_COMMAND_LABEL, &label, ticks);
    }
    stack->hidden_depth += recording->hidden_depth;
    return balances;
}

Label label_list_open_at(const LabelList *list, uint32_t index) {
    const OpenLabel *open = &list->open[index];
    const CaptureBlock *block = (const void *)(list->blocks.bytes + open->offset);
    return (Label){(const char *)(block + 1), capture_block_length(block), open->color};
}

void label_list_clear(LabelList *list) {
    if (list->blocks.capacity > LARGEST_KEPT_RECORDING || list->blocks.failed)
        text_free(&list->blocks);
    list->blocks.length = 0;
    list->open_count = list->hidden_depth = list->outer_ends = list->count = 0;
}

void label_list_free(LabelList *list) {
    text_free(&list->blocks);
    free(list->open);
    *list = (LabelList){0};
}
