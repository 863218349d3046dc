#include "track/children.h"

#include <stdlib.h>

/* A child's `position` is its index here, plus 1. */
typedef struct Children {
    Companion companion;
    TrackedObject **objects;
    uint32_t count;
    uint32_t capacity;
} Children;

static void destroy_all(Children *children) {
    while (children->count > 0)
        object_destroy(children->objects[--children->count]);
}

static void release_children(Companion *companion, bool leaked) {
    Children *children = (Children *)companion;
    if (!leaked)
        destroy_all(children);
    free(children->objects);
    free(children);
}

static Children *with_room_for_one(TrackedObject *parent) {
    Children *children = object_companion(parent);
    if (!children && (children = calloc(1, sizeof *children))) {
        children->companion.release = release_children;
        object_set_companion(parent, &children->companion);
    }
    if (children && children->count == children->capacity) {
        uint32_t capacity = children->capacity * 2 + 8;
        TrackedObject **objects = realloc(children->objects, capacity * sizeof(TrackedObject *));
        if (objects) {
            children->objects = objects;
            children->capacity = capacity;
        }
    }
    if (children && children->count < children->capacity)
        return children;
    capture_note_fault(CAPTURE_FAULT_OUT_OF_MEMORY);
    return NULL;
}

static void append(Children *children, TrackedObject *child) {
    children->objects[children->count++] = child;
    child->position = children->count;
}

static void detach(Children *children, const TrackedObject *child) {
    TrackedObject *last = children->objects[--children->count];
    last->position = child->position;
    children->objects[child->position - 1] = last;
}

TrackedObject *child_create(TrackedObject *parent, ObjectInfo info) {
    Children *children = parent ? with_room_for_one(parent) : NULL;
    if (!children)
        return NULL;
    info.parent = object_id(parent);
    info.flags = CAPTURE_OBJECT_IMPLICIT;
    TrackedObject *child = object_create(&info);
    if (child)
        append(children, child);
    return child;
}

TrackedObject *child_find(const TrackedObject *parent, ObjectKey key) {
    if (!parent)
        return NULL;
    IndexShard *shard = index_lock(key.handle);
    TrackedObject *object = index_find_locked(shard, key);
    while (object && object->object.parent != object_id(parent))
        object = object->twin ? capture_at(object->twin) : NULL;
    index_unlock(shard);
    return object;
}

void child_destroy(TrackedObject *parent, ObjectKey key) {
    TrackedObject *child = child_find(parent, key);
    if (!child)
        return;
    detach(object_companion(parent), child);
    object_destroy(child);
}

void children_destroy_all(TrackedObject *parent) {
    Children *children = object_companion(parent);
    if (children)
        destroy_all(children);
}

void children_visit(const TrackedObject *parent, void (*visit)(TrackedObject *child)) {
    const Children *children = object_companion(parent);
    for (uint32_t i = 0; children && i < children->count; i++)
        visit(children->objects[i]);
}

void child_move(TrackedObject *child, TrackedObject *from, TrackedObject *to) {
    Children *children = with_room_for_one(to);
    if (!children)
        return;
    detach(object_companion(from), child);
    append(children, child);
    object_set_parent(child, object_id(to));
}
