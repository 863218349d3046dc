/* What is wrong with a recorded run, as plain data. The summary, the gates, the viewer and the
 * exports all read this, so that they agree. The caller owns the findings. They point into the
 * recording, which must outlive them. */
#ifndef GPUNAMES_ANALYSIS_FINDINGS_H
#define GPUNAMES_ANALYSIS_FINDINGS_H

#include "analysis/frames/slow_frames.h"
#include "analysis/growth/growth.h"
#include "analysis/memory/limits.h"
#include "analysis/suppressions.h"

typedef enum FindingKind {
    FINDING_LEAKS,   /* An object's device or instance was destroyed first. */
    FINDING_LIVE,    /* An object was still there when its process ended. */
    FINDING_ERRORS,  /* A message has the severity of an error. */
    FINDING_UNNAMED, /* The program gave a buffer, image or pipeline no name. */
    FINDING_GROWTH,  /* A group of objects keeps growing. */
    FINDING_REFUSED, /* An allocation failed for want of memory. */
    FINDING_KIND_COUNT,
} FindingKind;

/* A set of kinds is a mask, with this bit for each kind. */
#define FINDING_BIT(kind) (1U << (kind))

/* Slow frames have a bit too. They are no kind, since a busy machine must not fail a gate. */
#define FINDING_SLOW_FRAMES (1U << 16)

/* The names of the kinds, as --fail-on spells them. */
extern const char *const finding_words[FINDING_KIND_COUNT];

/* Suppressed findings are left out, and so are objects that a program never has to destroy. */
typedef struct Findings {
    uint64_t counts[FINDING_KIND_COUNT];
    /* These are in order of process. The lists for errors, growth and refusals are empty. */
    ObjectList objects[FINDING_KIND_COUNT];
    /* This may list fewer errors than were counted, if the capture has lost some. */
    MessageLog errors;
    /* How many errors only repeat a leak. They are in neither `errors` nor its count. */
    uint64_t leak_errors;
    Growth growth;        /* Its count is that of its groups. */
    IdMap growth_of_leak; /* From a leaked object's id to the index of its growing group. */
    Refusals refusals;    /* The count has the repeats of each. */
    SlowFrames slow_frames;
} Findings;

/* Looks for the kinds in the mask. `suppressions` may be NULL. The recording must have been opened
 * with LOAD_OBJECTS. */
void findings_make(Findings *findings, const Recording *recording, unsigned kinds,
                   Suppressions *suppressions);
void findings_free(Findings *findings);

/* Groups the leaks. Those that kept growing come first, since nothing bounds them. */
void findings_group_leaks(const Findings *findings, Groups *groups);
/* The growing group that such a group of leaks is, or NULL. */
const GrowingGroup *findings_growth_of(const Findings *findings, const Group *leaks);

/* Whether the message counts as an error: it has that severity, and does not just repeat a leak. */
bool findings_is_error(const Recording *recording, const LoggedMessage *message);

#endif
