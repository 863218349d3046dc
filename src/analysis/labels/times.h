/* What the GPU took for the regions of one path. */
#ifndef GPUNAMES_ANALYSIS_LABEL_TIMES_H
#define GPUNAMES_ANALYSIS_LABEL_TIMES_H

#include "model/timing.h"

/* Durations that the capture has only summed up. */
typedef struct TimeSummary {
    uint64_t count, total, min, max;
    LIST_OF(const CaptureLabelBuckets *) rows; /* They belong to a process. */
} TimeSummary;

typedef struct LabelTimes {
    LIST_OF(uint64_t) samples;
    TimeSummary summary;
    uint64_t regions; /* that were begun, and so are owed a duration or a reason */
    uint64_t untimed[CAPTURE_UNTIMED_END];
    /* Once it is settled. */
    uint64_t timed, untimed_count;
    uint64_t total, min, median, p95, max;
    uint64_t median_error, p95_error; /* How far each may be off; 0 where it is exact. */
    uint64_t self;                    /* the total less that of the regions inside */
    bool has_self;                    /* it and they were all timed */
} LabelTimes;

/* Each is a time or a CaptureUntimed. */
void label_times_add(LabelTimes *times, uint64_t begin, uint64_t end);
void label_times_add_summary(LabelTimes *times, const CaptureLabelTimes *summary);
void label_times_add_buckets(LabelTimes *times, const CaptureLabelBuckets *buckets);
void label_times_settle(LabelTimes *times);
/* Of settled times. `error` gets how far the result may be off. */
uint64_t label_times_percentile(const LabelTimes *times, unsigned percent, uint64_t *error);
/* Frees what it holds, and not itself. */
void label_times_free(LabelTimes *times);
/* Both are settled. */
void label_times_take_out(LabelTimes *parent, const LabelTimes *child);
/* Appends "3 untimed: in a multiview pass", or nothing. */
void label_times_describe_untimed(const LabelTimes *times, Text *text);

/* A queue label's region takes from the begin of the first submission in it to the end of the
 * last. The threads that submit write in no common order, so these are sorted first. */
typedef enum QueueStepKind {
    QUEUE_STEP_TIMED, /* sorts before the submission that it is for */
    QUEUE_STEP_SUBMITTED,
    QUEUE_STEP_BEGIN,
    QUEUE_STEP_END,
} QueueStepKind;

typedef struct QueueStep {
    uint64_t queue, serial;
    QueueStepKind kind;
    size_t depth;
    LabelTimes *times; /* of an end; NULL if it is not wanted */
    uint64_t begin, end;
} QueueStep;

typedef LIST_OF(QueueStep) QueueSteps;

void label_times_from_queue_steps(QueueSteps *steps);

#endif
