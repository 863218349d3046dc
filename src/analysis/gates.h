/* The verdict of --fail-on. A gate is a kind of finding that must not occur in a run. A gate also
 * fails where the capture is too incomplete to rule that finding out. A verdict owns no memory. */
#ifndef GPUNAMES_ANALYSIS_GATES_H
#define GPUNAMES_ANALYSIS_GATES_H

#include "analysis/findings.h"

typedef struct Verdict {
    bool has_failed;
    uint64_t found[FINDING_KIND_COUNT]; /* The count is 0 for a gate that is off. */
    /* Why the run fails although nothing was found, or NULL. The text is static. */
    const char *unseen;
} Verdict;

/* Whether the run has ended and was recorded whole. No gate or budget passes otherwise. */
bool gates_can_judge(const Recording *recording);

/* `gates` is a set of kinds, all of which `findings` must have looked for. */
Verdict gates_judge(const Recording *recording, const Findings *findings, unsigned gates);

#endif
