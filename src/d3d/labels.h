/* Records Direct3D's events and markers (BeginEvent, SetMarker, EndEvent) as labels, and the
 * submission of command lists. Each Tracked owns its labels. Any thread may call these. */
#ifndef GPUNAMES_D3D_LABELS_H
#define GPUNAMES_D3D_LABELS_H

#include "d3d/tracked.h"

/* A label as the program gave it. */
typedef struct Event {
    CaptureBlockKind kind;
    Text text;
    uint32_t color; /* 0xAARRGGBB, or 0 for none */
    /* The call did not go through the context, so its thread may have no right to use that. */
    bool names_no_context;
} Event;

/* Readies a new context, command list or queue, and ignores any other object. */
void labels_attach(Tracked *tracked);
/* Hooks such an object, unless it is hooked already. */
void labels_hook(const Tracked *tracked);

/* Records the event, and frees its text. `tracked` may be NULL. */
void labels_add(Tracked *tracked, Event *event);

#endif
