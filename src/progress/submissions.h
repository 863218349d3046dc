/* The state of devices, queues and submissions whose progress is followed. */
#ifndef GPUNAMES_PROGRESS_SUBMISSIONS_H
#define GPUNAMES_PROGRESS_SUBMISSIONS_H

#include "progress/clock.h"

struct Submission {
    QueueState *queue;
    Text blocks;
    CaptureQueueEvent event;
    uint64_t submitted_ns;
    uint32_t label_count;
    uint8_t untimed;
    bool follows_gap;
};

/* When the command buffer labels that are open on a queue began, on the queue's clock. */
typedef struct OpenRegions {
    uint64_t begins[CAPTURE_MAX_LABEL_DEPTH];
    uint32_t depth;
} OpenRegions;

struct QueueState {
    DeviceState *device;
    QueueClock clock;
    OpenRegions open_regions;
};

struct DeviceState {
    const ProgressBackend *backend;
};

#endif
