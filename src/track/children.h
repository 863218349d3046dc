/* Objects that go when their parent does: a pool's children, a swapchain's images. The list is
 * the parent's companion. Calls for one parent must not overlap. NULL is accepted for objects. */
#ifndef GPUNAMES_TRACK_CHILDREN_H
#define GPUNAMES_TRACK_CHILDREN_H

#include "track/objects.h"

/* Creates an implicit object under the parent; `info`'s own parent and flags are ignored. */
Object *child_create(Object *parent, ObjectInfo info);
/* Destroys the parent's child that has the key, if there is one. */
void child_destroy(Object *parent, ObjectKey key);
void children_destroy_all(Object *parent);
void children_visit(const Object *parent, void (*visit)(Object *child));

Object *child_find(const Object *parent, ObjectKey key);
void child_move(Object *child, Object *from, Object *to);

static inline bool object_is_child(const Object *object) {
    return object->position != 0;
}

#endif
