/* What is wrong with a recorded run, as plain data. The summary, the gates, the viewer and the
 * exports all read this, so that they agree. It points into the recording, which must outlive it.
 */
#ifndef GPUNAMES_ANALYSIS_FINDINGS_H
#define GPUNAMES_ANALYSIS_FINDINGS_H

#include "analysis/suppressions.h"

typedef enum FindingKind {
    FINDING_LEAKS,   /* An object's device or instance was destroyed first. */
    FINDING_LIVE,    /* An object was still there when its process ended. */
    FINDING_ERRORS,  /* A message has the severity of an error. */
    FINDING_UNNAMED, /* The program gave a buffer, image or pipeline no name. */
    FINDING_KIND_COUNT,
} FindingKind;

/* A set of kinds has this bit for each. */
#define FINDING_BIT(kind) (1U << (kind))

/* As --fail-on spells them. */
extern const char *const finding_words[FINDING_KIND_COUNT];

/* Nothing here has been suppressed. What the program never has to destroy itself is left out. */
typedef struct Findings {
    uint64_t counts[FINDING_KIND_COUNT];
    ObjectList objects[FINDING_KIND_COUNT]; /* Process by process; empty for errors. */
    MessageLog errors;                      /* It lacks those that only history had. */
    uint64_t leak_errors; /* Errors that only repeat a leak. They are not among the others. */
} Findings;

/* Looks for the set of kinds. `suppressions` may be NULL. The objects must be loaded. */
void findings_make(Findings *findings, const Recording *recording, unsigned kinds,
                   Suppressions *suppressions);
void findings_free(Findings *findings);

/* Whether the message counts as an error: it has that severity, and does not just repeat a leak. */
bool findings_is_error(const Recording *recording, const LoggedMessage *message);

#endif
