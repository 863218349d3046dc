/* Finds the work that was in flight when a process hung, lost its device or ended. A Crash owns its
 * lists, and points into its process, which must outlive it. One thread may use it at a time. */
#ifndef GPUNAMES_ANALYSIS_CRASH_H
#define GPUNAMES_ANALYSIS_CRASH_H

#include "model/queue_event.h"

typedef enum WorkState {
    WORK_UNKNOWN,
    WORK_FINISHED,
    WORK_RUNNING,
    WORK_NOT_STARTED,
    WORK_STATE_COUNT,
} WorkState;

extern const char *const work_state_words[WORK_STATE_COUNT];

typedef struct WorkLabel {
    LabelStep step; /* a begin, an insert, or a region left open by an earlier submission */
    WorkState state;
    size_t origin; /* for a region left open, the index of its begin, or else NOT_FOUND */
} WorkLabel;

/* One submission in the report. */
typedef struct Work {
    CaptureQueueEvent event;
    CaptureSubmissionProgress progress;
    WorkState state;
    Bytes record;                  /* its submit record's content */
    Bytes unmet;                   /* CaptureUnmet[]: the semaphores that it still waited for */
    uint32_t incident;             /* the number of the incident that recorded it, or 0 */
    size_t first_label, end_label; /* indices into the crash's labels */
} Work;

typedef LIST_OF(Work) WorkList;

/* A hang, a long wait for a semaphore, or a lost device. */
typedef struct Incident {
    CaptureIncident facts;
    Bytes blocks;
    bool has_resumed;
    uint64_t resumed_after_ns;
} Incident;

/* Which submissions the report lists, and what is known of them. */
typedef enum CrashSource {
    CRASH_FROM_INCIDENT,   /* those in flight when the incident was recorded */
    CRASH_FROM_PROGRESS,   /* those in flight when the watchdog last looked */
    CRASH_ALL_FINISHED,    /* the last ones of each queue, which are known to have finished */
    CRASH_WAS_NOT_FOLLOWED /* the last ones of each queue, whose state is not known */
} CrashSource;

typedef struct Crash {
    const Process *process;
    LIST_OF(Incident) incidents;
    const Incident *incident; /* the one that matters most, or NULL */
    CrashSource source;
    WorkList work; /* by queue, oldest first */
    uint64_t work_left_out;
    LIST_OF(WorkLabel) labels;
    LIST_OF(Bytes) fault_reports; /* the contents of CAPTURE_RECORD_FAULT_REPORT */
    Arena arena;
} Crash;

/* The process must have its objects loaded. */
void crash_make(Crash *crash, const Process *process);
void crash_free(Crash *crash);

/* "hang", "wait" or "device_lost". */
const char *incident_word(const Incident *incident);

/* The last step of crash_make(): gives each submission and label its state. */
void crash_judge_work(Crash *crash);

#endif
