/* NVIDIA's checkpoints, VK_NV_device_diagnostic_checkpoints. Unlike buffer writes they are allowed
 * inside a render pass, but they can be read only once the device is lost. So they narrow down what
 * the breadcrumbs around the pass have told. The caller holds the device's collect lock. */
#ifndef GPUNAMES_VULKAN_GPU_FAULTS_CHECKPOINTS_H
#define GPUNAMES_VULKAN_GPU_FAULTS_CHECKPOINTS_H

#include "vulkan/gpu/submissions.h"

/* Reads the last checkpoints of each queue of a lost device. Call it between own_calls_begin() and
 * own_calls_end(). */
void checkpoints_read(const GpuDevice *gpu);
/* `progress` is what the breadcrumbs say of the submission, which is in that segment. */
void checkpoints_narrow(const GpuSubmission *submission, const Segment *segment,
                        CaptureSubmissionProgress *progress);

#endif
