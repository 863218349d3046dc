#include "analysis/gates.h"

static bool has_dropped_objects(const Recording *recording) {
    for (size_t i = 0; i < recording->processes.count; i++)
        if (recording->processes.items[i]->header.dropped_objects)
            return true;
    return false;
}

bool gates_can_judge(const Recording *recording) {
    return recording->processes.count && recording_is_whole(recording) &&
           !recording_is_running(recording);
}

static const char *find_unseen(const Recording *recording, unsigned gates) {
    if (!gates_can_judge(recording))
        return "the run was not recorded whole";
    if (gates & FINDING_BIT(FINDING_ERRORS) &&
        recording_faults(recording) & CAPTURE_FAULT_NO_VALIDATION)
        return "validation was asked for, and did not see the whole run";
    if (gates & FINDING_BIT(FINDING_UNNAMED) && has_dropped_objects(recording))
        return "history has dropped objects that may have had no name; raise --max-size";
    return NULL;
}

Verdict gates_judge(const Recording *recording, const Findings *findings, unsigned gates) {
    Verdict verdict = {0};
    for (FindingKind kind = 0; kind < FINDING_KIND_COUNT; kind++)
        verdict.found[kind] = gates & FINDING_BIT(kind) ? findings->counts[kind] : 0;
    /* Validation's report of a leak is an error, unless the leak is counted already. */
    if (gates & FINDING_BIT(FINDING_ERRORS) && !verdict.found[FINDING_LEAKS])
        verdict.found[FINDING_ERRORS] += findings->leak_errors;
    for (FindingKind kind = 0; kind < FINDING_KIND_COUNT; kind++)
        verdict.has_failed |= verdict.found[kind] > 0;
    if (gates && !verdict.has_failed)
        verdict.unseen = find_unseen(recording, gates);
    verdict.has_failed |= verdict.unseen != NULL;
    return verdict;
}
