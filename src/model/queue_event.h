/* Records of what happened on a queue: a submission, or a queue label. */
#ifndef GPUNAMES_MODEL_QUEUE_EVENT_H
#define GPUNAMES_MODEL_QUEUE_EVENT_H

#include "model/process.h"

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
    size_t depth; /* how many regions lie around it */
    /* Counts all of the record's labels of the kind, open ones first, hidden ones too. */
    size_t ordinal;
    uint64_t command_buffer;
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
} LabelWalk;

/* False for a record of another kind, or one that is too short. */
bool label_walk_start(LabelWalk *walk, CaptureRecordKind kind, Bytes content);
/* After an end, open[step->depth] is still its begin. */
bool label_walk_next(LabelWalk *walk, LabelStep *step);

/* "#rrggbb", or "" for no colour. */
void color_text(uint32_t color, char text[8]);

#endif
