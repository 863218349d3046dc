/* The tree of labels: one node for each distinct path, with its GPU times. */
#ifndef GPUNAMES_ANALYSIS_LABELS_H
#define GPUNAMES_ANALYSIS_LABELS_H

#include "analysis/label_times.h"
#include "model/recording.h"

#define EVERY_FRAME UINT64_MAX

typedef struct LabelNode {
    Bytes text; /* a NUL follows it */
    LabelKind kind;
    size_t parent, depth;
    uint64_t count;   /* times that it was submitted, as a region or inserted */
    uint64_t inserts; /* of those */
    uint32_t color;
    LabelTimes *times; /* NULL unless its process was timed, and it was a region */
} LabelNode;

typedef struct LabelTree {
    LIST_OF(LabelNode) nodes; /* queue labels first; each before its children, as first met */
    Interner paths;
    uint64_t submissions;
    LabelTimes submission_times;
    ClockFit clock;
} LabelTree;

void label_tree_make(LabelTree *tree, const Recording *recording, uint64_t frame);
void label_tree_free(LabelTree *tree);

#endif
