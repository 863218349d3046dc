/* Records Direct3D's events and markers (BeginEvent, SetMarker, EndEvent) as labels, and what
 * becomes of them in command lists. Each Tracked owns its labels. Any thread may call these. */
#ifndef GPUNAMES_D3D_LABELS_H
#define GPUNAMES_D3D_LABELS_H

#include "d3d/labels/record.h"

/* Readies a new context, command list or queue, and ignores any other object. */
void labels_attach(Tracked *tracked);
/* Hooks such an object, unless it is hooked already. */
void labels_hook(const Tracked *tracked);

/* Records the event, and frees its text. `tracked` may be NULL. */
void labels_add(Tracked *tracked, Event *event);

#endif
