/* Records of what happened on a queue: a submission, or a queue label. */
#ifndef GPUNAMES_MODEL_QUEUE_EVENT_H
#define GPUNAMES_MODEL_QUEUE_EVENT_H

#include "model/process.h"

/* The kinds of history that have labels, for process_scan_kinds(). */
enum {
    QUEUE_HISTORY = 1 << CAPTURE_HISTORY_QUEUES | 1 << CAPTURE_HISTORY_TIMINGS
};

typedef enum LabelKind {
    LABELS_OF_COMMANDS,
    LABELS_OF_QUEUE,
} LabelKind;

extern const char *const label_kind_words[2];

typedef enum StepKind {
    STEP_OPEN, /* a region that an earlier record began */
    STEP_BEGIN,
    STEP_END,
    STEP_INSERT,
} StepKind;

/* One label of the record's own kind. */
typedef struct LabelStep {
    StepKind kind;
    Bytes text; /* an end's is that of its begin */
    uint32_t color;
    uint8_t automatic; /* as in a LabelPath */
    size_t depth;      /* how many regions lie around it */
    /* Counts all of the record's labels of the kind, open ones first, hidden ones too. */
    size_t ordinal;
    uint64_t command_buffer;
    const char *place;     /* This is the end of its block in the record. */
    const LabelPath *path; /* A packed label has the path whose text it took. */
} LabelStep;

/* Walks a record's labels. Those past the depth limit, and ends of nothing, are passed over. */
typedef struct LabelWalk {
    CaptureQueueEvent event;
    LabelKind kind;
    Bytes blocks; /* all of them */
    Bytes rest;
    LabelStep open[CAPTURE_MAX_LABEL_DEPTH]; /* the step that opened each region that is open */
    size_t depth, hidden_depth;
    size_t next_ordinal;
    uint64_t command_buffer;
    const LabelTable *table;
    WordReader words;
    /* A few bytes can stand for many labels, so a hostile file needs bounds. A timing record has a
     * time for each label. All others share an allowance of unpacked bytes. */
    size_t most_packed;
    uint64_t allowance;
    bool is_cut; /* Labels of some record were left out: they were unknown, or too many. */
} LabelWalk;

/* Call it before the first record of each process. */
void label_walk_init(LabelWalk *walk, const Process *process);
/* How many bytes of labels one walk over the process will unpack. */
uint64_t label_walk_allowance(const Process *process);

/* What a begin or insert takes of that. Even one with no text costs its reader memory. */
static inline size_t label_walk_cost(size_t length) {
    const size_t least = 32;
    return capture_block_size(length) > least ? capture_block_size(length) : least;
}

/* False for a record of another kind, or one that is too short. */
bool label_walk_start(LabelWalk *walk, CaptureRecordKind kind, Bytes content);
/* After an end, open[step->depth] is still its begin. */
bool label_walk_next(LabelWalk *walk, LabelStep *step);

/* What an automatic label stands for, such as "dispatch". NULL for a label of the program. */
const char *automatic_word(uint8_t automatic);

/* "#rrggbb", or "" for no colour. */
void color_text(uint32_t color, char text[8]);

#endif
