/* From a finished flight's timestamps to a record. */
#ifndef GPUNAMES_VULKAN_GPU_TIMING_H
#define GPUNAMES_VULKAN_GPU_TIMING_H

#include "vulkan/gpu/flights.h"

/* For each of a runway's flights in order, once it has finished, with the collect lock held.
 * Returns whether its timestamps show that it ran to its end. */
bool timing_record(Runway *runway, const Flight *flight);

#endif
