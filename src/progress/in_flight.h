/* Puts the submissions of one submit call in flight. The submitting thread links them through
 * `next`, and then calls the functions below in the order in which they are declared. From
 * in_flight_append() on, the submissions belong to the queue's state.
 *
 * Several threads may submit to one queue at once, and no lock is held while the driver is
 * called. */
#ifndef GPUNAMES_PROGRESS_IN_FLIGHT_H
#define GPUNAMES_PROGRESS_IN_FLIGHT_H

#include "progress/submissions.h"
#include "track/queue.h"

/* Takes the queue's order lock. Call no driver and no callback until in_flight_append(). */
void in_flight_begin(QueueState *queue);
/* Copies the submit record that `tracked` is putting together. Call it for each submission, just
 * before submission_end(). */
void in_flight_copy_record(Submission *submission, const TrackedQueue *tracked);
/* Appends the submissions to their queue's list, and releases the order lock. */
void in_flight_append(Submission *first, Submission *last);
/* Shows the submissions to the watchdog. Call it before the driver's submit call, because a hang
 * may keep that call from returning. */
void in_flight_make_ready(Submission *first);
/* Call it if the driver accepted the work, which shows that the device was not lost before. */
void in_flight_note_accepted(const Submission *last);
/* Ends the call. From now on another thread may retire its submissions. */
void in_flight_end(Submission *last, SubmitOutcome outcome);

/* Call this instead of all the above for a submit call that cannot be followed. */
void in_flight_note_gap(QueueState *queue);

/* The next submission of the same call, or NULL. What follows the last one is another call's. */
static inline Submission *in_flight_next_of_call(const Submission *submission) {
    return submission->is_last ? NULL : submission->next;
}

#endif
