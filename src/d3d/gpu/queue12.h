/* Records what is submitted to a Direct3D 12 queue, and with a GPU option puts it in flight. Any
 * thread may call these. */
#ifndef GPUNAMES_D3D_GPU_QUEUE12_H
#define GPUNAMES_D3D_GPU_QUEUE12_H

#include "d3d/tracked.h"

/* These two are for a new queue, and the second also for one whose table has changed. */
void queue12_attach(Tracked *tracked);
void queue12_hook(const Tracked *tracked);

#endif
