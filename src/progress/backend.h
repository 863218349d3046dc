/* The table of functions through which src/progress asks a graphics API about submitted work.
 *
 * The API's code, called the backend here, allocates and frees the three kinds of state below. It
 * makes each the first member of a structure of its own, and casts back in these functions. They
 * are called with the device's collect lock held, from the watchdog's thread or from a thread of
 * the program. None may wait for the GPU or call the program. */
#ifndef GPUNAMES_PROGRESS_BACKEND_H
#define GPUNAMES_PROGRESS_BACKEND_H

#include "base/list.h"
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

typedef enum FenceStatus {
    FENCE_NOT_SIGNALLED,
    FENCE_SIGNALLED,
    FENCE_DEVICE_LOST,
} FenceStatus;

typedef LIST_OF(CaptureUnmet) UnmetList;

/* Only `calibrate` and `release` may be NULL. */
typedef struct ProgressBackend {
    /* Whether a submit call has finished. `last` is the last submission of that call. */
    FenceStatus (*fence_status)(const Submission *last);
    /* The API's name for what fence_status() calls, for the report of a lost device. */
    const char *fence_command;
    /* Called once for a finished submission whose `untimed` is TIMED. */
    void (*read_timestamps)(const Submission *submission, Timestamps *timestamps);
    /* Reads the queue's timestamp counter as it stands now. False if the driver cannot. */
    bool (*calibrate)(const QueueState *queue, uint64_t *ticks);
    /* How far the GPU has come in a submission that has breadcrumbs. It may still be running. */
    CaptureSubmissionProgress (*read_breadcrumbs)(const Submission *submission);
    /* Appends each wait of the submission that is known not to be satisfied yet. */
    void (*find_unmet_waits)(const Submission *submission, UnmetList *unmet);
    /* Appends what the driver can tell of a lost device, as blocks of the incident's record. */
    void (*describe_loss)(const DeviceState *device, Text *blocks);
    /* The submission has been read, so its queries and results may be given to other work. The
     * submissions of a queue are released in order. */
    void (*release)(Submission *submission);
} ProgressBackend;

#endif
