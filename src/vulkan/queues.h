/* What the layer keeps for each VkQueue. A Queue is made when the program first gets the queue. It
 * belongs to the queue's tracked object, and is freed with it when the device is destroyed. Any
 * thread may look one up; `tracked` has locks of its own. */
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
    /* Set at the first submission if the GPU is followed. The device's GpuDevice owns it. */
    struct QueueState *state;
} Queue;

/* NULL if the queue is not tracked. The handle is not read through, so it may be invalid. */
Queue *queue_find(VkQueue handle);

#endif
