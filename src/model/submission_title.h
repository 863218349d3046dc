/* Names a submission after its first outermost regions: "submit: Shadows, Lighting". It does not go
 * through a run of words twice, so a timeline can name many submissions that have many labels. */
#ifndef GPUNAMES_MODEL_SUBMISSION_TITLE_H
#define GPUNAMES_MODEL_SUBMISSION_TITLE_H

#include "model/queue_event.h"

/* It is for the records of one process. Zero is empty. */
typedef struct SubmissionTitles {
    IdMap run_index; /* The key is a run's id and the depth at which it starts. */
    LIST_OF(struct Outermost) runs;
    Text text;
} SubmissionTitles;

/* The walk must have been started. The title lasts until the next call. */
Bytes submission_title(SubmissionTitles *titles, const LabelWalk *walk);
void submission_titles_free(SubmissionTitles *titles);

#endif
