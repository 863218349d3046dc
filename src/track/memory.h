/* Records which objects hold GPU memory and which are bound to it. Both become attributes of the
 * object, and count in the totals until it is destroyed or leaked. Any thread may call these. */
#ifndef GPUNAMES_TRACK_MEMORY_H
#define GPUNAMES_TRACK_MEMORY_H

#include "track/memory_totals.h"
#include "track/objects.h"

/* Counts the object's size against the heap. */
void memory_hold(TrackedObject *object, CaptureMemory where);

/* Notes where in a memory object the resource lies. */
void memory_bind(TrackedObject *resource, ObjectKey memory, uint64_t offset, uint64_t size);

#endif
