/* Records what is given to a Direct3D 11 immediate context, and with a GPU option follows it. See
 * batches11.h for how. Unless a comment says otherwise, call these only inside a call that the
 * program makes to that context, or inside Present. */
#ifndef GPUNAMES_D3D_GPU_CONTEXT11_H
#define GPUNAMES_D3D_GPU_CONTEXT11_H

#include "d3d/tracked.h"

/* These two are for a new immediate context, and the second also for one whose table has changed.
 */
void context11_attach(Tracked *context);
void context11_hook(const Tracked *context);

/* Call it when multithread protection may have changed. */
void context11_note_protection(const Tracked *context);

/* Submits one label. With `names_no_context` any thread may call it, and the label is timed only if
 * that thread is known to have the right to use the context. A Direct3D 10 device is accepted. */
void context11_add_label(Tracked *context, const LabelList *label, bool names_no_context);
/* Passes on a call of ExecuteCommandList, and submits the list, which may be NULL. */
uintptr_t context11_execute(Tracked *context, const Tracked *list, const Call *call);

/* Why the program is about to hand its work to the GPU. */
typedef enum FlushCause {
    FLUSH_ASKED,    /* It presents or flushes. */
    FLUSH_FOR_READ, /* It maps a resource to read it. */
    FLUSH_FOR_POLL, /* It asks for a query's result, and may do so again and again. */
} FlushCause;

/* These go around such a call. They ignore a context that is not followed, and NULL. */
void context11_before_flush(const Tracked *context, FlushCause cause);
void context11_after_flush(const Tracked *context);

/* Reads the results that are on their way, if the exiting thread may use the context. */
void context11_read_at_exit(const Tracked *context);

#endif
