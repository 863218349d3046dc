#include "track/scope.h"
#include "track/children.h"

#include <stdlib.h>

/* One bit for each scope that is in use. Scope 0 is never given out. */
static uint64_t in_use[(UINT16_MAX + 1) / 64] = {1};

Scope scope_open(void) {
    for (uint32_t scope = 1; scope <= UINT16_MAX; scope++) {
        uint64_t bit = (uint64_t)1 << scope % 64;
        for (uint64_t seen; !((seen = atomic_get64(&in_use[scope / 64])) & bit);)
            if (atomic_replace64(&in_use[scope / 64], seen, seen | bit))
                return (Scope)scope;
    }
    capture_note_fault(CAPTURE_FAULT_OUT_OF_MEMORY);
    return 0;
}

typedef struct Listing {
    Scope scope;
    const TrackedObject **objects;
    size_t capacity, count;
} Listing;

static void list_object(const TrackedObject *object, void *context) {
    Listing *listing = context;
    if (object->scope != listing->scope || object->object.flags & CAPTURE_OBJECT_IMPLICIT ||
        tracker_type_role(object->object.type) == CAPTURE_ROLE_INSTANCE)
        return;
    if (listing->count < listing->capacity)
        listing->objects[listing->count] = object;
    listing->count++;
}

static int compare_ages(const void *left, const void *right) {
    uint64_t a = (*(const TrackedObject *const *)left)->object.created.ticks;
    uint64_t b = (*(const TrackedObject *const *)right)->object.created.ticks;
    return (a > b) - (a < b);
}

size_t scope_list_remaining(Scope scope, const TrackedObject **objects, size_t capacity) {
    Listing listing = {.scope = scope, .objects = objects, .capacity = capacity};
    index_visit(list_object, &listing);
    qsort(objects, listing.count < capacity ? listing.count : capacity, sizeof(TrackedObject *),
          compare_ages);
    return listing.count;
}

void scope_empty(Scope scope) {
    if (!scope)
        return;
    for (CaptureRef ref = index_take_scope(scope); ref;) {
        TrackedObject *object = capture_at(ref);
        ref = object->twin;
        bool is_implicit = object->object.flags & CAPTURE_OBJECT_IMPLICIT;
        if (object->object.flags & CAPTURE_OBJECT_ADOPTED)
            object_set_flag(object, CAPTURE_OBJECT_END_UNSEEN, true);
        if (is_implicit && !object_is_child(object))
            object_end_destroy(object);
        else
            object_mark_leaked(object);
    }
    capture_note_time();
}

void scope_close(Scope scope) {
    if (scope)
        atomic_add64(&in_use[scope / 64], 0 - ((uint64_t)1 << scope % 64));
}
