/* The verdict of --fail-on. A gate is a kind of finding that must not occur. It never passes on
 * what the capture did not see. */
#ifndef GPUNAMES_ANALYSIS_GATES_H
#define GPUNAMES_ANALYSIS_GATES_H

#include "analysis/findings.h"

typedef struct Verdict {
    bool has_failed;
    uint64_t found[FINDING_KIND_COUNT]; /* It is 0 for a gate that is off. */
    /* Why a run with no findings cannot pass all the same, or NULL. */
    const char *unseen;
} Verdict;

/* `gates` is a set of kinds, all of which `findings` must have looked for. */
Verdict gates_judge(const Recording *recording, const Findings *findings, unsigned gates);

#endif
