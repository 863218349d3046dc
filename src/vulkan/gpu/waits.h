/* Tells which timeline semaphores a stalled submission still waits for. waits.c also has the hooks
 * that note a semaphore's type and guard its destruction. Semaphores stay the program's. */
#ifndef GPUNAMES_VULKAN_GPU_WAITS_H
#define GPUNAMES_VULKAN_GPU_WAITS_H

#include "progress/backend.h"

/* A function of the table in progress/backend.h, which says who calls it. A binary semaphore's
 * state cannot be read, so it is never listed. */
void waits_find_unmet(const Submission *base, UnmetList *unmet);

#endif
