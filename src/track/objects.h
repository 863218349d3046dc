/* The lives of objects. Thread-safe, as far as the graphics API makes the program be: a pointer to
 * an object is good until the program destroys that object. NULL is accepted for an object
 * everywhere, and stands for one that is not tracked. */
#ifndef GPUNAMES_TRACK_OBJECTS_H
#define GPUNAMES_TRACK_OBJECTS_H

#include "track/index.h"
#include "track/tracker.h"

typedef struct ObjectInfo {
    ObjectKey key;
    uint64_t parent;
    const void *caller; /* the return address of the creating call, or NULL */
    uint64_t size;
    uint32_t usage;
    uint32_t format;
    uint16_t flags;
} ObjectInfo;

TrackedObject *object_create(const ObjectInfo *info);
/* Returns the object that has the key already, if there is one, even where threads race. */
TrackedObject *object_create_once(const ObjectInfo *info);
TrackedObject *object_find(ObjectKey key);

/* Destruction takes two steps, with the driver's call between them: the first must come before it,
 * because from then on another thread may be given the same handle. */
TrackedObject *object_begin_destroy(ObjectKey key);
void object_end_destroy(TrackedObject *object);
/* Both steps, for this very object though a newer one may have its handle. */
void object_destroy(TrackedObject *object);

/* Keeps an object that was taken out of the index in the capture for good, as leaked. */
void object_mark_leaked(TrackedObject *object);

void object_set_size(TrackedObject *object, uint64_t size);
/* Two threads must not set different flags of one object at once. */
void object_set_flag(TrackedObject *object, enum CaptureObjectFlag flag, bool is_set);
void object_set_parent(TrackedObject *object, uint64_t parent);

static inline uint64_t object_id(const TrackedObject *object) {
    return object ? object->object.id : 0;
}

/* The head of state that belongs to an object outside the capture. */
typedef struct Companion {
    /* Called when the object is destroyed or leaked. */
    void (*release)(struct Companion *companion, bool leaked);
} Companion;

static inline void *object_companion(const TrackedObject *object) {
    return object ? (void *)(uintptr_t)atomic_get64(&object->companion) : NULL;
}

/* For a type whose handles are unique, in whatever scope. The handle may be junk. */
void *object_companion_by_handle(uint64_t handle, uint16_t type);

/* False if the object has one already. */
bool object_set_companion(TrackedObject *object, Companion *companion);

typedef enum ObjectEvent {
    OBJECT_CREATED,
    OBJECT_NAMED,
    OBJECT_DESTROYED,
} ObjectEvent;

/* Called with no lock held. */
typedef void ObjectObserver(ObjectEvent event, const TrackedObject *object);

/* Hears of every creation, naming and destruction from now on. */
void objects_observe(ObjectObserver *observer);
extern ObjectObserver *objects_observer;

static inline void objects_notify(ObjectEvent event, const TrackedObject *object) {
    ObjectObserver *observer = atomic_get_pointer(&objects_observer);
    if (observer)
        observer(event, object);
}

#endif
