/* The command buffers that the layer adds around those of a batch. The one before resets the
 * batch's queries and breadcrumbs. The one after copies its timestamps to mapped memory, so that
 * the CPU need not call vkGetQueryPoolResults, which may block.
 *
 * The added command buffers belong to the submission. Only the submitting thread calls these. */
#ifndef GPUNAMES_VULKAN_GPU_ADDED_COMMANDS_H
#define GPUNAMES_VULKAN_GPU_ADDED_COMMANDS_H

#include "vulkan/gpu/submissions.h"

/* Fills in the submission's marks, segments and steps, and reserves room for its results. It needs
 * the queue's order lock, and calls no driver. */
void added_commands_plan(GpuQueue *queue, GpuSubmission *submission, Batch batch);
/* Records the added command buffers, and appends to `order` all that is to be submitted: the
 * batch's own with the added ones among them. False if the batch is to be submitted unchanged. */
bool added_commands_record(GpuQueue *queue, GpuSubmission *submission, Batch batch,
                           CommandBufferHandles *order);

#endif
