/* Records Direct3D's events and markers (BeginEvent, SetMarker, EndEvent) as labels, and the
 * submission of command lists. Each Tracked owns its labels. Any thread may call this. */
#ifndef GPUNAMES_D3D_LABELS_H
#define GPUNAMES_D3D_LABELS_H

#include "d3d/tracked.h"

/* Hooks a new context, command list or queue, and ignores any other object. */
void labels_hook(Tracked *tracked);

#endif
