/* Turns the timestamps of a finished submission into a timing record in the capture. The caller
 * holds the device's collect lock, and keeps the submission. */
#ifndef GPUNAMES_PROGRESS_TIMING_H
#define GPUNAMES_PROGRESS_TIMING_H

#include "progress/submissions.h"

/* Call it for each submission of a queue, in order. Returns whether the timestamps show that the
 * submission ran to its end. */
bool timing_record(const Submission *submission);

#endif
