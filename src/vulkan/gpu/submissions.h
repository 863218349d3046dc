/* The Vulkan side of followed queues and submissions (see progress/submissions.h): the fences,
 * command buffers and result memory that the layer adds to each batch.
 *
 * A GpuQueue belongs to its device's GpuDevice, and owns its submissions. A submission is used by
 * the submitting thread until it is in flight, and then by the holder of the collect lock. Call the
 * functions that reach the driver between own_calls_begin() and own_calls_end(). */
#ifndef GPUNAMES_VULKAN_GPU_SUBMISSIONS_H
#define GPUNAMES_VULKAN_GPU_SUBMISSIONS_H

#include "progress/ring.h"
#include "vulkan/batch.h"
#include "vulkan/gpu/marks.h"
#include "vulkan/queues.h"

/* A run of a batch's command buffers in which none comes twice, so that each query and breadcrumb
 * is written once. Between two segments, added commands copy the queries out and reset them. */
typedef struct Segment {
    uint32_t first_mark, end_mark; /* indices into the submission's marks */
    uint32_t position;             /* where it starts, counted as in CaptureSubmissionProgress */
} Segment;

/* What the added commands must do before one of the program's command buffers. */
typedef struct Step {
    bool starts_segment;
    uint32_t first_deferred, end_deferred; /* marks that the buffer listed but never recorded */
} Step;

/* What the GPU writes for a submission. A timestamp for each of its marks follows. */
typedef struct SubmissionResults {
    uint64_t begin, end;
    uint32_t segments_begun; /* one more than there are, once the batch has finished */
    uint32_t padding;
} SubmissionResults;

typedef LIST_OF(VkCommandBuffer) CommandBufferHandles;

typedef struct GpuSubmission {
    Submission base;
    /* These are kept from one use to the next. */
    VkFence fence;
    VkCommandPool pool;  /* Each has its own, because threads may submit to one queue at once. */
    VkQueryPool queries; /* two timestamps, for the begin and end of the batch */
    CommandBufferHandles own_commands;
    /* The rest is emptied for each use. */
    Marks marks; /* of all its command buffers, with positions counted from the batch's start */
    LIST_OF(Segment) segments;
    LIST_OF(Step) steps; /* one for each of the program's command buffers */
    LIST_OF(SemaphoreUse) waits;
    /* Where the CPU resets queries: for each mark, its block's count of resets at submission. */
    LIST_OF(uint32_t) host_resets;
    uint32_t own_commands_used;
    RingRange results; /* in the queue's buffer */
    bool adds_commands;
    bool holds_queries;
} GpuSubmission;

typedef struct GpuQueue {
    QueueState base;
    GpuDevice *gpu;
    VkQueue handle;
    uint32_t family;
    FamilyAbilities abilities;
    MappedBuffer results; /* the SubmissionResults of the submissions in flight */
    Ring ring;            /* divides that buffer among them */
    /* Once the device is lost, these are the last checkpoints at the top and bottom of the pipe. */
    const void *started_checkpoint, *finished_checkpoint;
} GpuQueue;

/* The queue's state, which the first call creates. NULL on failure. Any thread may call it. */
GpuQueue *gpu_queue_of(GpuDevice *gpu, Queue *queue);
/* These two are for when the device is destroyed, and no other thread uses the queue. */
void gpu_queue_destroy_objects(GpuQueue *queue);
void gpu_queue_free(GpuQueue *queue);

/* An empty submission whose fence is not signalled, or NULL on failure. */
GpuSubmission *gpu_submission_take(GpuQueue *queue);
/* Gives it zeroed room for its results, or returns false. Needs the queue's order lock. */
bool gpu_submission_reserve_results(GpuSubmission *submission);
/* Keeps its marks' queries from going to another command buffer before the CPU has read them. */
void gpu_submission_hold_queries(GpuSubmission *submission);
/* Gives back those queries and its room for results. This is the backend's release(). */
void gpu_submission_release(Submission *base);
/* Begins one more command buffer of the layer's own for it. NULL on failure. */
VkCommandBuffer gpu_submission_begin_commands(GpuSubmission *submission);

static inline GpuQueue *gpu_submission_queue(const GpuSubmission *submission) {
    return (GpuQueue *)submission->base.queue;
}

static inline size_t gpu_submission_results_size(const GpuSubmission *submission) {
    return sizeof(SubmissionResults) + submission->marks.count * sizeof(uint64_t);
}

static inline SubmissionResults *gpu_submission_results(const GpuSubmission *submission) {
    char *buffer = gpu_submission_queue(submission)->results.bytes;
    return (SubmissionResults *)(void *)(buffer + submission->results.offset);
}

#endif
