/* The state of queues. */
#ifndef GPUNAMES_VULKAN_QUEUES_H
#define GPUNAMES_VULKAN_QUEUES_H

#include "track/queue.h"
#include "vulkan/owner.h"

typedef struct Queue {
    Companion companion;
    VkQueue handle;
    Device *device;
    TrackedObject *object;
    uint32_t family;
    TrackedQueue tracked;
    struct Runway *runway; /* the probes' state for it, once it has been submitted to */
} Queue;

/* NULL if it is not tracked. The handle may be junk. */
Queue *queue_find(VkQueue handle);

#endif
