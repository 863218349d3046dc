#include "model/queue_event.h"

#include <stdio.h>

const char *const label_kind_words[2] = {"command", "queue"};

bool label_walk_start(LabelWalk *walk, CaptureRecordKind kind, Bytes content) {
    if ((kind != CAPTURE_RECORD_SUBMIT && kind != CAPTURE_RECORD_QUEUE_LABEL) ||
        !bytes_take(&content, &walk->event, sizeof walk->event))
        return false;
    walk->kind = kind == CAPTURE_RECORD_SUBMIT ? LABELS_OF_COMMANDS : LABELS_OF_QUEUE;
    walk->blocks = walk->rest = content;
    walk->depth = walk->next_ordinal = 0;
    walk->hidden_depth = walk->event.hidden_depth;
    walk->command_buffer = 0;
    return true;
}

static bool step_kind_of(const LabelWalk *walk, CaptureBlockKind block, StepKind *kind) {
    CaptureBlockKind own_open = walk->kind == LABELS_OF_COMMANDS ? CAPTURE_BLOCK_OPEN_COMMAND_LABEL
                                                                 : CAPTURE_BLOCK_OPEN_QUEUE_LABEL;
    *kind = block == CAPTURE_BLOCK_LABEL_BEGIN    ? STEP_BEGIN
            : block == CAPTURE_BLOCK_LABEL_END    ? STEP_END
            : block == CAPTURE_BLOCK_LABEL_INSERT ? STEP_INSERT
                                                  : STEP_OPEN;
    return *kind != STEP_OPEN || block == own_open;
}

/* Returns whether the step is to be shown. */
static bool apply(LabelWalk *walk, LabelStep *step) {
    bool is_hidden = step->kind != STEP_OPEN && walk->hidden_depth > 0;
    if (step->kind == STEP_END) {
        if (is_hidden || !walk->depth) {
            walk->hidden_depth -= is_hidden;
            return false;
        }
        step->depth = --walk->depth;
        step->text = walk->open[step->depth].text;
        step->color = walk->open[step->depth].color;
        return true;
    }
    if (is_hidden || walk->depth == CAPTURE_MAX_LABEL_DEPTH) {
        walk->hidden_depth += step->kind == STEP_BEGIN;
        return false;
    }
    if (step->kind != STEP_INSERT)
        walk->open[walk->depth++] = *step;
    return true;
}

bool label_walk_next(LabelWalk *walk, LabelStep *step) {
    for (Block block; bytes_take_block(&walk->rest, &block);) {
        StepKind kind;
        if (block.kind == CAPTURE_BLOCK_COMMAND_BUFFER)
            bytes_take(&block.content, &walk->command_buffer, sizeof walk->command_buffer);
        if (!step_kind_of(walk, block.kind, &kind))
            continue;
        *step = (LabelStep){kind,        block.content,        block.aux,
                            walk->depth, walk->next_ordinal++, walk->command_buffer};
        if (apply(walk, step))
            return true;
    }
    return false;
}

void color_text(uint32_t color, char text[8]) {
    text[0] = '\0';
    if (color)
        snprintf(text, 8, "#%02x%02x%02x", color & 0xff, color >> 8 & 0xff, color >> 16 & 0xff);
}
