/* How much of each heap is held, and the peaks, which outlast history. Thread-safe. */
#ifndef GPUNAMES_TRACK_MEMORY_H
#define GPUNAMES_TRACK_MEMORY_H

#include "track/objects.h"

/* The heap's place in the capture, which all devices of an adapter share. `adapter_id` tells apart
 * adapters that have one name. */
uint32_t memory_define_heap(const char *adapter, uint64_t adapter_id, uint32_t index,
                            uint64_t capacity, uint32_t flags);

/* Counts the object's size against the heap, until it is destroyed or leaked. */
void memory_hold(TrackedObject *object, CaptureMemory where);
/* For an object that has left the index. */
void memory_release(const TrackedObject *object);

/* Notes where in a memory object the resource lies. */
void memory_bind(TrackedObject *resource, ObjectKey memory, uint64_t offset, uint64_t size);

/* In the child of a fork. */
void memory_forget(void);

#endif
