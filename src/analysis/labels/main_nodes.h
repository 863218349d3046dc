/* Chooses the nodes of a tree of labels that are shown where there is no room for all. */
#ifndef GPUNAMES_ANALYSIS_LABELS_MAIN_NODES_H
#define GPUNAMES_ANALYSIS_LABELS_MAIN_NODES_H

#include "analysis/labels/tree.h"

/* Outer labels come first, so that one pass's draws hide no other pass. Among those of one depth,
 * GPU time decides, and then the count. Returns a flag for each node, which the caller frees. */
bool *label_tree_main_nodes(const LabelTree *tree, size_t most);

#endif
