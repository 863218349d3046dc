/* Regions that a program began on a queue and never ended. Everything after one lies inside it, so
 * the tree of labels then makes little sense until it is mended. */
#ifndef GPUNAMES_ANALYSIS_LABELS_UNENDED_H
#define GPUNAMES_ANALYSIS_LABELS_UNENDED_H

#include "model/recording.h"

/* Adds a note for each queue that was left with such a region. A process that is running, or was
 * killed, may be in the middle of one, so there only a region that piles up counts. */
void unended_regions_note(Recording *recording);

#endif
