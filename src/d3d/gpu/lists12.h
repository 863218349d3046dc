/* Gives each label of a Direct3D 12 command list its mark, and follows what may be recorded where.
 *
 * No query or write may come between a suspended render pass and its resumption, and a list does
 * not say at its start whether it will resume one. So its first labels get their marks only at its
 * first work, or inside the pass that it resumes. Labels after a suspended pass share a mark at the
 * end of that pass.
 *
 * The thread that records the list calls these. They ignore a list that has no marks. */
#ifndef GPUNAMES_D3D_GPU_LISTS12_H
#define GPUNAMES_D3D_GPU_LISTS12_H

#include "d3d/gpu/marks12.h"

/* These two are for a new list, and the second also for one whose table has changed. */
void list12_attach(Tracked *list);
void list12_hook(const Tracked *list);

/* Adds a mark for each of the list's labels that has none. Those from a bundle get no commands. */
void list12_mark(Tracked *list, bool is_from_bundle);
/* If this holds, list12_before_work() must precede each command that gives the GPU work. It holds
 * for lists of every type, since they may share a table, in which the first hook stays. */
bool list12_needs_work_hooks(const Tracked *list);
void list12_before_work(Tracked *list);
void list12_before_close(Tracked *list);
void list12_note_reset(Tracked *list);

/* Returns the marks, one for each label, or NULL. No reference is added. */
Marks *list12_marks(const Tracked *list);

/* Render passes are newer than mingw-w64's headers. */
typedef struct PassBeginning {
    UINT32 type;
    D3D12_CLEAR_VALUE clear;
} PassBeginning;

typedef struct PassEnding {
    UINT32 type;
    struct {
        void *source, *destination;
        UINT count;
        const void *subresources;
        UINT32 format, mode;
        BOOL preserves_source;
    } resolve;
} PassEnding;

typedef struct PassTarget {
    SIZE_T descriptor;
    PassBeginning beginning;
    PassEnding ending;
} PassTarget;

typedef struct PassDepthStencil {
    SIZE_T descriptor;
    PassBeginning beginnings[2];
    PassEnding endings[2];
} PassDepthStencil;

/* These pass on a call of BeginRenderPass or EndRenderPass. `list` may be NULL. */
uintptr_t list12_begin_pass(Tracked *list, const Call *call);
uintptr_t list12_end_pass(Tracked *list, const Call *call);

#endif
