/* Which labels a recording has, how often they were submitted, and what they took. */
#ifndef GPUNAMES_ANALYSIS_LABELS_H
#define GPUNAMES_ANALYSIS_LABELS_H

#include "analysis/labels/tree.h"

/* One frame is read from history, so check that it is still there. The recording must outlive the
 * tree. */
void label_tree_make(LabelTree *tree, const Recording *recording, uint64_t frame,
                     LabelDetail detail);
void label_tree_free(LabelTree *tree);

/* Adds to the recording's notes where the tree is a summary, and what it lacks. */
void label_tree_note(const LabelTree *tree, Recording *recording);
/* Appends what a table says beside the node, or nothing. */
void label_node_describe(const LabelNode *node, Text *text);

#endif
