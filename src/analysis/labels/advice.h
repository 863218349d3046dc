/* Tells when --passes would give a profile or a crash report the regions that it lacks. */
#ifndef GPUNAMES_ANALYSIS_LABELS_ADVICE_H
#define GPUNAMES_ANALYSIS_LABELS_ADVICE_H

#include "model/recording.h"

#define PASSES_ADVICE "run --passes adds a region for each pass and dispatch"

/* Whether the process submitted work, had no label in any command buffer, and could have used the
 * option. */
bool process_needs_passes(const Process *process);
/* Adds a note if such a process was timed or had breadcrumbs. */
void passes_advice_note(Recording *recording);

#endif
