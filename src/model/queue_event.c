#include "model/queue_event.h"

#include <stdio.h>

const char *const label_kind_words[2] = {"command", "queue"};

enum {
    LEAST_ALLOWANCE = 32 << 20,
    ALLOWANCE_PER_BYTE = 64,
};

uint64_t label_walk_allowance(const Process *process) {
    uint64_t allowance = (uint64_t)process->file.size * ALLOWANCE_PER_BYTE;
    return allowance > LEAST_ALLOWANCE ? allowance : LEAST_ALLOWANCE;
}

void label_walk_init(LabelWalk *walk, const Process *process) {
    walk->table = &process->labels;
    walk->allowance = label_walk_allowance(process);
    walk->is_cut = false;
}

bool label_walk_start(LabelWalk *walk, CaptureRecordKind kind, Bytes content) {
    if ((kind != CAPTURE_RECORD_SUBMIT && kind != CAPTURE_RECORD_QUEUE_LABEL) ||
        !bytes_take(&content, &walk->event, sizeof walk->event))
        return false;
    walk->kind = kind == CAPTURE_RECORD_SUBMIT ? LABELS_OF_COMMANDS : LABELS_OF_QUEUE;
    walk->blocks = walk->rest = content;
    walk->depth = walk->next_ordinal = 0;
    walk->hidden_depth = walk->event.hidden_depth;
    walk->command_buffer = 0;
    walk->words = (WordReader){0};
    walk->most_packed = walk->event.flags & CAPTURE_EVENT_IMMEDIATE ? 0 : SIZE_MAX;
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
        step->automatic = walk->open[step->depth].automatic;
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

static bool cut_walk(LabelWalk *walk) {
    walk->is_cut = true;
    walk->rest = (Bytes){0};
    walk->words = (WordReader){0};
    return false;
}

static bool spend(LabelWalk *walk, size_t size) {
    if (walk->most_packed != SIZE_MAX)
        return walk->next_ordinal < walk->most_packed;
    walk->allowance -= size < walk->allowance ? size : walk->allowance;
    return walk->allowance > 0;
}

static bool unpack(LabelWalk *walk, const WordLabel *label, Block *block, const LabelPath **path) {
    *block = (Block){.kind = label->kind};
    size_t cost = sizeof(CaptureBlock);
    if (label->kind != CAPTURE_BLOCK_LABEL_END) {
        *path = label_table_path(walk->table, label->path);
        if (!*path)
            return cut_walk(walk);
        block->content = (*path)->text;
        block->aux = label->has_color ? label->color : (*path)->facts.color;
        cost = label_walk_cost(block->content.size);
    }
    return spend(walk, cost) || cut_walk(walk);
}

/* Gives the next block as it was before the labels were packed. */
static bool take_block(LabelWalk *walk, Block *block, const LabelPath **path) {
    *path = NULL;
    for (;;) {
        WordLabel label;
        if (word_reader_next(&walk->words, &label))
            return unpack(walk, &label, block, path);
        if (!bytes_take_block(&walk->rest, block))
            return false;
        if (!block_has_words(block))
            return true;
        if (!word_reader_start(&walk->words, walk->table, block))
            return cut_walk(walk);
    }
}

bool label_walk_next(LabelWalk *walk, LabelStep *step) {
    const LabelPath *path;
    for (Block block; take_block(walk, &block, &path);) {
        StepKind kind;
        if (block.kind == CAPTURE_BLOCK_COMMAND_BUFFER)
            bytes_take(&block.content, &walk->command_buffer, sizeof walk->command_buffer);
        if (!step_kind_of(walk, block.kind, &kind))
            continue;
        *step = (LabelStep){.kind = kind,
                            .text = block.content,
                            .color = block.aux,
                            .depth = walk->depth,
                            .ordinal = walk->next_ordinal++,
                            .command_buffer = walk->command_buffer,
                            .place = walk->rest.data,
                            .path = path};
        step->automatic = path ? path->automatic : capture_take_automatic(&step->text);
        if (apply(walk, step))
            return true;
    }
    return false;
}

const char *automatic_word(uint8_t automatic) {
    static const char *const words[CAPTURE_AUTOMATIC_KIND_MASK + 1] = {
        [CAPTURE_AUTOMATIC_PASS] = "pass",
        [CAPTURE_AUTOMATIC_DISPATCH] = "dispatch",
        [CAPTURE_AUTOMATIC_RAYS] = "trace",
        [CAPTURE_AUTOMATIC_COPIES] = "transfer",
        [CAPTURE_AUTOMATIC_BUILDS] = "build"};
    const char *word = words[automatic & CAPTURE_AUTOMATIC_KIND_MASK];
    return word || !automatic ? word : "region";
}

void color_text(uint32_t color, char text[8]) {
    text[0] = '\0';
    if (color)
        snprintf(text, 8, "#%02x%02x%02x", color & 0xff, color >> 8 & 0xff, color >> 16 & 0xff);
}
