/* Objects that are destroyed with their parent, such as a pool's descriptor sets or a swapchain's
 * images. The parent owns the list of its children, as its companion (track/objects.h). Any thread
 * may call these, but calls for one parent must not overlap. NULL is accepted for an object. */
#ifndef GPUNAMES_TRACK_CHILDREN_H
#define GPUNAMES_TRACK_CHILDREN_H

#include "track/objects.h"

/* Creates an object under the parent. It is marked implicit: the program need not destroy it. The
 * parent and flags in `info` are ignored. */
TrackedObject *child_create(TrackedObject *parent, ObjectInfo info);
/* Destroys the parent's child that has the key, if there is one. */
void child_destroy(TrackedObject *parent, ObjectKey key);
void children_destroy_all(TrackedObject *parent);
void children_visit(const TrackedObject *parent, void (*visit)(TrackedObject *child));

TrackedObject *child_find(const TrackedObject *parent, ObjectKey key);
void child_move(TrackedObject *child, TrackedObject *from, TrackedObject *to);

static inline bool object_is_child(const TrackedObject *object) {
    return object->position != 0;
}

#endif
