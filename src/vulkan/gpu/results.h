/* Reads what the GPU has written for a submission. */
#ifndef GPUNAMES_VULKAN_GPU_RESULTS_H
#define GPUNAMES_VULKAN_GPU_RESULTS_H

#include "vulkan/gpu/submissions.h"

bool results_record_times(Runway *runway, const Flight *flight);

#endif
