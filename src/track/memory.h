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

/* Notes the resource as the memory's latest, which an unnamed allocation is named after. */
void memory_note_resource(TrackedObject *memory, const TrackedObject *resource);

/* Records that the object was not created for want of memory. Only the type, size and caller of
 * `request` are read. `result` must last for ever. */
void memory_refuse(const ObjectInfo *request, uint32_t heap, const char *result);

#endif
