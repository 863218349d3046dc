#include "vulkan/gpu/faults/checkpoints.h"

enum {
    MOST_STAGES = 32
};

void checkpoints_read(const GpuDevice *gpu) {
    PFN_vkGetQueueCheckpointDataNV read = gpu->device->next.vkGetQueueCheckpointDataNV;
    if (!gpu->features.has_checkpoints || !read)
        return;
    for (QueueState *state = atomic_get_pointer(&gpu->base.queues); state; state = state->next) {
        GpuQueue *queue = (GpuQueue *)state;
        VkCheckpointDataNV last[MOST_STAGES];
        uint32_t count = MOST_STAGES;
        for (uint32_t i = 0; i < count; i++)
            last[i] = (VkCheckpointDataNV){.sType = VK_STRUCTURE_TYPE_CHECKPOINT_DATA_NV};
        read(queue->handle, &count, last);
        for (uint32_t i = 0; i < count && i < MOST_STAGES; i++) {
            if (last[i].stage == VK_PIPELINE_STAGE_TOP_OF_PIPE_BIT)
                queue->started_checkpoint = last[i].pCheckpointMarker;
            else if (last[i].stage == VK_PIPELINE_STAGE_BOTTOM_OF_PIPE_BIT)
                queue->finished_checkpoint = last[i].pCheckpointMarker;
        }
    }
}

/* A command buffer that is submitted again sets the same checkpoints again. One between the last
 * breadcrumb that is written and the first that is not must be of this run, because each breadcrumb
 * comes after a checkpoint of its own. Any other is ignored. */
static void narrow(const GpuSubmission *submission, const Segment *segment, const void *checkpoint,
                   uint32_t *to, uint32_t *from) {
    bool is_found = false;
    for (uint32_t i = segment->first_mark; checkpoint && i < segment->end_mark; i++) {
        const Mark *mark = &submission->marks.items[i];
        if (!mark->has_checkpoint || mark->position < *to || mark->position >= *from)
            continue;
        if (marks_checkpoint(mark) == checkpoint) {
            *to = mark->position;
            is_found = true;
        } else if (is_found && mark->position > *to) {
            *from = mark->position;
        }
    }
}

void checkpoints_narrow(const GpuSubmission *submission, const Segment *segment,
                        CaptureSubmissionProgress *progress) {
    const GpuQueue *queue = gpu_submission_queue(submission);
    narrow(submission, segment, queue->finished_checkpoint, &progress->finished_to,
           &progress->unfinished_from);
    narrow(submission, segment, queue->started_checkpoint, &progress->started_to,
           &progress->unstarted_from);
}
