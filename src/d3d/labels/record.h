/* Records a label on a context, command list or queue, with its mark on the GPU. The thread that
 * uses the object calls it. */
#ifndef GPUNAMES_D3D_LABELS_RECORD_H
#define GPUNAMES_D3D_LABELS_RECORD_H

#include "d3d/tracked.h"

typedef struct Event {
    CaptureBlockKind kind;
    Text text;
    uint32_t color; /* 0xAARRGGBB, or 0 for none */
    /* The call did not go through the context, so its thread may have no right to use that. */
    bool names_no_context;
} Event;

void labels_record(Tracked *tracked, const Event *event);
/* Copies the labels of a bundle or command list into the list or deferred context that runs it. */
void labels_record_nested(Tracked *into, const Tracked *list);

#endif
