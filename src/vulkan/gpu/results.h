/* Reads the timestamps and breadcrumbs that the GPU has written. These are functions of the table
 * in progress/backend.h, which says who calls them. They own nothing. */
#ifndef GPUNAMES_VULKAN_GPU_RESULTS_H
#define GPUNAMES_VULKAN_GPU_RESULTS_H

#include "progress/backend.h"

void results_read_timestamps(const Submission *base, Timestamps *timestamps);
bool results_calibrate(const QueueState *queue, uint64_t *ticks);
CaptureSubmissionProgress results_read_breadcrumbs(const Submission *base);

#endif
