/* Marks in Direct3D 12 command lists: a timestamp, a breadcrumb or both for each label. A device's
 * pool has the query heaps and the mapped memory that they are written to. Any thread may call
 * these, but only one at a time may add to a Marks. */
#ifndef GPUNAMES_D3D_GPU_MARKS12_H
#define GPUNAMES_D3D_GPU_MARKS12_H

#include "d3d/gpu/device_state.h"

typedef struct MarkPool MarkPool;

typedef struct Mark {
    const struct MarkPage *page;
    uint16_t slot;
    uint8_t untimed;
    bool has_breadcrumb;
} Mark;

/* The marks of one recording. A list may be reset while it runs, so its submissions hold them too.
 */
typedef struct Marks {
    MarkPool *pool;
    uint32_t references;
    uint32_t runs;            /* How often they have been submitted. */
    uint32_t running;         /* How many of those submissions are in flight. */
    struct MarkBlock *blocks; /* The newest has `used` slots taken. */
    uint32_t used;
    LIST_OF(Mark) list;
} Marks;

/* What may be recorded at a place in a command list. */
typedef struct MarkPlace {
    ID3D12GraphicsCommandList *list;
    D3D12_COMMAND_LIST_TYPE type;
    uint8_t untimed; /* If this is not TIMED, nothing may. */
    bool forbids_copies;
} MarkPlace;

/* The pool's objects keep the device alive. So only the program's queues and lists hold the pool,
 * and it ends with the last of them. Returns NULL when memory has run out. */
MarkPool *mark_pool_hold(GpuDevice *gpu);
void mark_pool_drop(MarkPool *pool);

/* Returns NULL when memory has run out. */
Marks *marks_make(MarkPool *pool);
/* NULL is accepted. */
void marks_drop(Marks *marks);

/* Returns TIMED if lists of that type can have timestamps. */
uint8_t marks_untimed_for(const MarkPool *pool, D3D12_COMMAND_LIST_TYPE type);
/* Records the commands of a mark. Any number of labels may then be given it with marks_add(). */
Mark marks_write(Marks *marks, const MarkPlace *place);
void marks_add(Marks *marks, Mark mark);
/* Records commands that copy each mark's timestamp to the buffer, from word `first` on. */
void marks_resolve(const Marks *marks, ID3D12GraphicsCommandList *list, ID3D12Resource *buffer,
                   size_t first);

/* The GPU must not be running the marks. */
void marks_clear_breadcrumbs(const Marks *marks);
/* Returns false if the mark has no breadcrumb, or if the device has taken its memory along. */
bool mark_read_breadcrumb(const Mark *mark, bool *has_started, bool *has_finished);

/* Makes a buffer in a readback or upload heap, and maps it for good. Returns NULL if it cannot. */
ID3D12Resource *own_buffer_make(GpuDevice *gpu, D3D12_HEAP_TYPE heap, size_t size, void **mapped);

#endif
