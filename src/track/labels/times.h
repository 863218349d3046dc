/* Adds GPU times to the totals and histograms of paths. */
#ifndef GPUNAMES_TRACK_LABELS_TIMES_H
#define GPUNAMES_TRACK_LABELS_TIMES_H

#include "track/labels/store.h"

/* Each value is a time or a CaptureUntimed. A NULL path is passed over. */
void label_path_add_time(LabelStore *store, const CaptureLabelPath *path, uint64_t begin,
                         uint64_t end);

/* A queue label, as the timing of its region needs it. */
typedef struct QueueLabelEvent {
    uint64_t serial;
    const CaptureLabelPath *path; /* An end has that of its region. */
    uint16_t depth;
    uint16_t kind; /* A CaptureBlockKind; one that neither begins nor ends a region is an insert. */
} QueueLabelEvent;

/* A queue label's region is timed once the submissions in it have been, so labels wait for those
 * before them. Submissions come in the order of their serials. */
void queue_timer_add_label(LabelStore *store, QueueLabelEvent event);
void queue_timer_add_submission(LabelStore *store, uint64_t serial, const CaptureTiming *timing);
/* For a queue that is gone. */
void queue_timer_finish(LabelStore *store);

#endif
