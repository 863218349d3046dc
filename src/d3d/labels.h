/* Events and markers, as labels. */
#ifndef GPUNAMES_D3D_LABELS_H
#define GPUNAMES_D3D_LABELS_H

#include "d3d/tracked.h"

/* For a new object: hooks a context, command list or queue, and passes over any other. */
void labels_hook(Tracked *tracked);

#endif
