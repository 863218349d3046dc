/* The work that was in flight when a process hung, lost its device or ended. */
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
    LabelStep step; /* a begin, an insert, or a region that was open */
    WorkState state;
    size_t origin; /* the label that it continues from an earlier batch, or NOT_FOUND */
} WorkLabel;

/* One submitted batch. */
typedef struct Work {
    CaptureQueueEvent event;
    CaptureFlight flight;
    WorkState state;
    Bytes record; /* its submit record's content */
    Bytes unmet;  /* CaptureUnmet[] */
    uint32_t incident;
    size_t first_label, end_label;
} Work;

typedef LIST_OF(Work) WorkList;

typedef struct Incident {
    CaptureIncident facts;
    Bytes blocks;
    bool has_resumed;
    uint64_t resumed_after_ns;
} Incident;

typedef enum CrashSource {
    CRASH_FROM_INCIDENT,
    CRASH_FROM_PROGRESS,   /* as it was last seen */
    CRASH_ALL_FINISHED,    /* the work is the last submissions */
    CRASH_WAS_NOT_FOLLOWED /* so is this */
} CrashSource;

typedef struct Crash {
    const Process *process;
    LIST_OF(Incident) incidents;
    const Incident *incident; /* the one that matters most, or NULL */
    CrashSource source;
    WorkList work; /* by queue, oldest first */
    uint64_t work_left_out;
    LIST_OF(WorkLabel) labels;
    Arena arena;
} Crash;

/* The process must have its objects loaded. */
void crash_make(Crash *crash, const Process *process);
void crash_free(Crash *crash);

/* "hang", "wait" or "device_lost". */
const char *incident_word(const Incident *incident);

/* For crash_make(): gives each batch and label its state. */
void crash_judge_work(Crash *crash);

#endif
