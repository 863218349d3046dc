/* Objects that go when their parent does: a pool's children, a swapchain's images. The list is
 * the parent's companion. Calls for one parent must not overlap. NULL is accepted for objects. */
#ifndef GPUNAMES_TRACK_CHILDREN_H
#define GPUNAMES_TRACK_CHILDREN_H

#include "track/objects.h"

/* Creates an implicit object under the parent; `info`'s own parent and flags are ignored. */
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
