/* What a followed Direct3D 12 queue and a Direct3D 11 immediate context have in common: the fences
 * that they wait for. Any thread may call these. */
#ifndef GPUNAMES_D3D_GPU_QUEUES_H
#define GPUNAMES_D3D_GPU_QUEUES_H

#include "d3d/gpu/device_state.h"

/* No reference to the fence is held, so it may be gone. */
typedef struct FenceValue {
    void *fence;
    CaptureSync sync;
} FenceValue;

typedef LIST_OF(FenceValue) FenceValues;

/* It is the extension of the queue's Tracked. */
typedef struct GpuQueue {
    QueueState base;
    Extension extension;
    GpuDevice *gpu;
    Tracked *tracked;
    OsLock waits_lock;
    FenceValues waits;  /* Those since the last submission. They become the next one's. */
    uint32_t handovers; /* How often that has happened. */
    bool has_late_wait; /* One of them may have come before an earlier submission's fence. */
} GpuQueue;

typedef struct GpuSubmission {
    Submission base;
    FenceValues waits;
    bool may_be_early; /* Its waits may hold up the submission that is listed before it. */
} GpuSubmission;

/* Returns NULL if the object is no queue that is followed. `tracked` may be NULL. */
static inline GpuQueue *gpu_queue_of(const Tracked *tracked) {
    char *extension = tracked && tracked->queue ? (char *)tracked->extensions[EXTENSION_GPU] : NULL;
    return extension ? (GpuQueue *)(void *)(extension - offsetof(GpuQueue, extension)) : NULL;
}

/* Every fence of a removed device has the largest value. */
static inline FenceStatus fence_status_of(uint64_t value, uint64_t awaited) {
    return value == UINT64_MAX ? FENCE_DEVICE_LOST
           : value >= awaited  ? FENCE_SIGNALLED
                               : FENCE_NOT_SIGNALLED;
}

/* Reads the fence and the value that a call has from argument `index` on. */
FenceValue fence_value_of(const Call *call, size_t index);
/* Returns false if the program no longer holds the fence. It never blocks. */
bool fence_read(FenceValue fence, uint64_t *current);

/* The handler for Wait. The method's `detail` is the family. */
uintptr_t on_queue_wait(const Call *call);
bool gpu_queue_has_waits(GpuQueue *queue);
/* Hands the queue's waits to the submission, and adds them to the record that is under way. */
void gpu_submission_take_waits(GpuSubmission *submission);
void gpu_submission_find_unmet(const Submission *submission, UnmetList *unmet);

#endif
