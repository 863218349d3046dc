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
    if (before && list->inserted_end == before)
        list->inserted_end = list->blocks.length;
}

void label_stack_push(LabelList *stack, CaptureBlockKind kind, const Label *label, uint64_t ticks) {
    size_t before = stack->blocks.length;
    stack->inserted_block.length = 0;
    label_list_open(stack, kind, label);
    if (stack->hidden_depth)
        stack->blocks.length = before;
    else
        stack->open[stack->open_count - 1].ticks = ticks;
}

void label_stack_insert(LabelList *stack, const Label *label) {
    if (stack->inserted_block.failed)
        text_free(&stack->inserted_block);
    stack->inserted_block.length = 0;
    memcpy(stack->inserted.color, label->color, sizeof stack->inserted.color);
    blocks_add(&stack->inserted_block, CAPTURE_BLOCK_LABEL_INSERT, 0, label->text, label->length);
}

bool label_stack_pop(LabelList *stack) {
    stack->inserted_block.length = 0;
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

Label label_in_blocks(const Text *blocks, const OpenLabel *place) {
    const CaptureBlock *block = (const void *)(blocks->bytes + place->offset);
    return (Label){(const char *)(block + 1), capture_block_length(block), place->color};
}

Label label_list_open_at(const LabelList *list, uint32_t index) {
    return label_in_blocks(&list->blocks, &list->open[index]);
}

uint32_t label_list_copy_open(const LabelList *list, OpenLabel *copies, uint32_t count) {
    for (uint32_t i = 0; i < count; i++) {
        copies[i].offset = atomic_get32(&list->open[i].offset);
        for (size_t channel = 0; channel < 4; channel++)
            copies[i].color_bits[channel] = atomic_get32(&list->open[i].color_bits[channel]);
    }
    /* Blocks are only appended, so a label that has its offset still has not been replaced. */
    uint32_t whole = 0;
    while (whole < count && copies[whole].offset != OPEN_LABEL_CHANGING &&
           copies[whole].offset == atomic_get32(&list->open[whole].offset) &&
           (whole == 0 || copies[whole].offset > copies[whole - 1].offset))
        whole++;
    return whole;
}

bool label_list_inserted(const LabelList *list, Label *label) {
    if (list->inserted_block.length)
        *label = label_in_blocks(&list->inserted_block, &list->inserted);
    else if (list->inserted_end && list->inserted_end == list->blocks.length)
        *label = label_in_blocks(&list->blocks, &list->inserted);
    else
        return false;
    return true;
}

void label_list_clear(LabelList *list) {
    if (list->blocks.capacity > LARGEST_KEPT_RECORDING || list->blocks.failed)
        text_free(&list->blocks);
    list->blocks.length = list->inserted_block.length = list->inserted_end = 0;
    list->open_count = list->hidden_depth = list->outer_ends = list->count = 0;
}

void label_list_free(LabelList *list) {
    text_free(&list->blocks);
    text_free(&list->inserted_block);
    free(list->open);
    *list = (LabelList){0};
}
