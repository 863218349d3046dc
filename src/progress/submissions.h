/* The state of the devices, queues and submissions whose progress on the GPU is followed.
 *
 * A submission is one batch of command buffers: a VkSubmitInfo, or one ExecuteCommandLists. It is
 * in flight from the submit call until it is retired, which means that it was seen to finish and
 * its results were recorded. Retired submissions are kept as spares and used again.
 *
 * The backend (see backend.h) owns the memory of all three structures. Any thread may call these
 * functions unless a comment says otherwise. The comments on the fields name their locks. */
#ifndef GPUNAMES_PROGRESS_SUBMISSIONS_H
#define GPUNAMES_PROGRESS_SUBMISSIONS_H

#include "progress/clock.h"

/* What came of a submit call. */
typedef enum SubmitOutcome {
    SUBMIT_UNDER_WAY,
    SUBMIT_FENCED,   /* A fence will tell when the call's work has finished. */
    SUBMIT_UNFENCED, /* The work runs, but only the fence of a later call can tell its end. */
    SUBMIT_REFUSED,  /* The call failed, and none of its work runs. */
} SubmitOutcome;

struct Submission {
    Submission *next;
    QueueState *queue;
    Text blocks; /* a copy of the blocks of its submit record */
    CaptureQueueEvent event;
    uint64_t submitted_ns, retired_ns;
    /* The backend sets these three before the submission is made ready. */
    uint32_t label_count; /* the begins, ends and inserts in its command buffers */
    uint8_t untimed;      /* of the submission as a whole */
    bool has_breadcrumbs;
    /* These two are for an API whose work may start before the call that submits it. */
    uint64_t recorded_ns; /* The GPU cannot have begun it before then. It is 0 in other APIs. */
    bool shares_fence;    /* Its breadcrumbs tell only whether its whole call has finished. */

    bool is_ready; /* Until this is set, only the submitting thread may look at the submission. */
    /* Another thread's call was under way, so this may run before submissions listed earlier. */
    bool is_concurrent;
    bool follows_gap; /* The submission before it on the queue could not be followed. */
    bool is_last;     /* It is the last of its submit call, and stands for the call's fence. */
    uint32_t outcome; /* a SubmitOutcome; only the last submission of a call has one */
};

/* When the command buffer labels that are open on a queue began, on the queue's clock. */
typedef struct OpenRegions {
    uint64_t begins[CAPTURE_MAX_LABEL_DEPTH];
    uint32_t depth;
} OpenRegions;

/* Set `device`, `object` and `clock`, and leave the rest zero. */
struct QueueState {
    QueueState *next;
    DeviceState *device;
    TrackedObject *object;
    uint32_t calls_under_way;
    /* The submissions in flight, and the spares. The device's list lock guards both lists. */
    Submission *oldest, *newest, *spare;

    /* Held while the submissions of a call are numbered and listed, so that their serials, the
     * list and the backend's ring have one order. No driver is called under it. */
    OsLock order_lock;
    bool has_gap; /* The latest submission could not be followed. */

    /* The device's collect lock guards the rest. */
    QueueClock clock;
    OpenRegions open_regions;
    /* Submissions that were retired only because their fence was signalled. A GPU reset also
     * signals the fences of work that it abandons, so one of them may yet prove to have failed. */
    Submission *oldest_doubtful, *newest_doubtful;
    Text progress; /* the queue's progress attribute, as it was last written to the capture */
    uint64_t finished_serial;
    /* The oldest unfinished submission as it was last seen, or zero if there was none. */
    CaptureSubmissionProgress frontier;
    uint64_t stalled_ns; /* for how long the frontier has not moved */
    uint32_t incident;   /* the number of the hang or wait that the queue is in, or 0 */
    bool is_waiting;     /* That incident is a wait. */
};

enum {
    DEVICE_EXPECTED_SIGNALS = 64
};

/* Set the first group of fields, and leave the rest zero. */
struct DeviceState {
    const ProgressBackend *backend;
    void *api_device; /* for the backend's own use */
    TrackedObject *object;
    bool records_times;
    bool prints_incidents;    /* on standard error, because no launcher is there to report them */
    uint64_t hang_timeout_ns; /* 0 if stalls are not to be reported */

    OsLock list_lock;
    QueueState *queues; /* Queues are only added at the front, so a reader needs no lock. */
    uint32_t is_lost;
    _Alignas(8) uint64_t alive_ns; /* A submit call that began at this time has succeeded. */

    OsLock collect_lock; /* held by the thread that retires submissions or reports on them */
    uint64_t polled_ns;  /* when the queues were last checked for stalls */

    /* The latest signals that are to come from something other than a submission. */
    OsLock expected_lock;
    uint32_t expected_count;
    CaptureSync expected[DEVICE_EXPECTED_SIGNALS];

    OsLock watchdog_lock; /* keeps the watchdog from being stopped while it is woken */
    OsWorker *watchdog;
    uint32_t watchdog_is_idle, watchdog_is_awake, quiet_polls;
};

/* Adds the queue to its device and stores it in `*place`, unless another thread has filled that
 * first. Returns the queue that `*place` then holds. */
QueueState *queue_state_publish(QueueState *queue, QueueState **place);
/* Visits every submission of the queue, spares included, so that the backend can destroy them. The
 * visitor may free the submission. No other thread may be using the queue. */
void queue_state_visit(QueueState *queue, void (*visit)(Submission *submission));
/* Frees what the queue and its submissions hold, and then gives each submission to the backend's
 * `free_submission`. The queue itself is the caller's to free. */
void queue_state_free(QueueState *queue, void (*free_submission)(Submission *submission));

/* A spare as its last use left it, or NULL. Call submission_reset() before using it again. */
Submission *submission_take_spare(QueueState *queue);
/* Readies a spare, or a new zeroed submission, for use on the queue. */
void submission_reset(Submission *submission, QueueState *queue);
/* Makes a submission that is in no list a spare. */
void submission_recycle(Submission *submission);

/* Walks the submissions in flight, oldest first; pass NULL to get the first. The list may grow
 * meanwhile, and the walk stops at one that is not ready. Needs the collect lock. */
Submission *submission_next(QueueState *queue, const Submission *after);
/* How far the GPU has come in it. Without breadcrumbs, the result says that nothing is known. */
CaptureSubmissionProgress submission_progress(const Submission *submission);

/* These two need the collect lock. The first keeps a retired submission as doubtful. The second
 * recycles those after which a submit call has succeeded, since no reset can have ended them. */
void submission_keep_in_doubt(Submission *submission);
void queue_state_settle_doubts(QueueState *queue);

#endif
