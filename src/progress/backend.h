/* The table of functions through which src/progress asks a graphics API about submitted work. */
#ifndef GPUNAMES_PROGRESS_BACKEND_H
#define GPUNAMES_PROGRESS_BACKEND_H

#include "track/objects.h"

typedef struct DeviceState DeviceState;
typedef struct QueueState QueueState;
typedef struct Submission Submission;

/* A field named `untimed` holds a CaptureUntimed, which says why there is no time, or else this. */
enum {
    TIMED = CAPTURE_UNTIMED_END
};

/* The timestamps of one submission as the GPU wrote them, in ticks of the queue's counter. */
typedef struct Timestamps {
    uint64_t begin, end; /* of the whole submission; both stay 0 if there is no result */
    /* These have an entry for each of the submission's labels, in order. A label's reason starts as
     * CAPTURE_UNTIMED_NO_RESULT, and its timestamp counts only if the reason is set to TIMED. */
    uint64_t *labels;
    uint8_t *untimed;
} Timestamps;

typedef struct ProgressBackend {
    void (*read_timestamps)(const Submission *submission, Timestamps *timestamps);
    bool (*calibrate)(const QueueState *queue, uint64_t *ticks);
} ProgressBackend;

#endif
