/* The tree of labels: one node for each distinct path, with its GPU times. */
#ifndef GPUNAMES_ANALYSIS_LABELS_TREE_H
#define GPUNAMES_ANALYSIS_LABELS_TREE_H

#include "analysis/labels/times.h"
#include "model/recording.h"

#define EVERY_FRAME UINT64_MAX

typedef struct LabelNode {
    Bytes text; /* a NUL follows it */
    LabelKind kind;
    size_t parent, depth;
    uint64_t count;   /* times that it was submitted, as a region or inserted */
    uint64_t inserts; /* of those */
    uint32_t color;
    uint8_t automatic; /* as in a LabelPath */
    bool is_summary;   /* Its figures come from the capture's counters, and not from history. */
    bool is_folded;    /* The recorder counted labels of other texts in it. */
    bool is_others;    /* Those could have any text. */
    bool lacks_inside; /* Some labels inside it were counted elsewhere. */
    LabelTimes *times; /* NULL unless its process was timed, and it was a region */
} LabelNode;

typedef struct LabelTree {
    LIST_OF(LabelNode) nodes; /* queue labels first; each before its children, as first met */
    Interner paths;
    uint64_t submissions;
    LabelTimes submission_times;
    ClockFit clock;  /* This is only of the submissions that were read from history. */
    bool is_summary; /* Some nodes are. */
    bool is_cut;     /* Some labels of history could not be read. */
    bool is_partial; /* History has dropped some of the frame that was asked for. */
} LabelTree;

typedef enum LabelDetail {
    /* Paths and percentiles are exact if history is whole and not too long to go through. */
    LABELS_AS_RECORDED,
    LABELS_EXACT,  /* The same, but it takes longer and keeps each path that the capture has. */
    LABELS_FOLDED, /* Each number becomes a star. */
    LABELS_BRIEF,  /* Folded too, but it reads no history where the recorder has folded paths. */
} LabelDetail;

static inline bool labels_are_folded(LabelDetail detail) {
    return detail == LABELS_FOLDED || detail == LABELS_BRIEF;
}

#endif
